using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>Who moves an actuator in one scan.</summary>
internal enum Driver : byte
{
    /// <summary>It goes to its resting value, whatever an override wants.</summary>
    Operator,

    /// <summary>The same, with the resting value being the safe one.</summary>
    Trip,

    /// <summary>It stays at its resting value, unless an override takes it.</summary>
    Hold,
    Controller,
    Test,
}

/// <summary>
/// One actuator. Every value on its way to the plant passes <see cref="Drive"/>, which selects it and keeps it finite, in range and within
/// its rate. What came of it comes back through <see cref="TakeFeedback"/>. Scan thread only.
/// </summary>
internal sealed class ActuatorChannel
{
    // Noise lifts a saturated actuator off its limit now and then, so the alarm's time runs down, this much faster, instead of restarting.
    private const double SaturationRunDown = 10;

    private readonly ActuatorSettings settings;
    private readonly Interval range;
    private readonly Signal signal;
    private readonly RateLimit? rateLimit;
    private readonly StartPosition start;
    private readonly double alarmAfter;
    private readonly Alarm saturatedAlarm, failedAlarm, readBackAlarm;
    private OverrideDestination[] overrides = [];
    private Feedback feedback = new() { Obstacle = HoldReason.Starting };

    // Until it is ready, this is its retained or nominal value.
    private double value;
    private double resting = double.NaN;
    private double demand = double.NaN;
    private double saturatedFor;
    private bool isGuessed;

    // Whether the first word of its position, which decides where it starts, is behind it.
    private bool hasStarted;

    public ActuatorChannel(ActuatorSettings settings, Signal signal, AlarmList alarms, double scanSeconds)
    {
        this.settings = settings;
        this.signal = signal;
        range = settings.Range;
        value = settings.Nominal;
        rateLimit = settings.RatePerSecond is { } rate ? new RateLimit(rate * scanSeconds) : null;
        start = new StartPosition(settings);
        alarmAfter = settings.SaturationAlarmAfter.TotalSeconds;
        saturatedAlarm = alarms.Add(
            settings.Name, AlarmKind.Saturated, "has been at a limit for a long time, so its loop cannot reach the setpoint.");
        failedAlarm = alarms.Add(settings.Name, AlarmKind.OutputFailed, "");
        readBackAlarm = alarms.Add(settings.Name, AlarmKind.ReadBack, "");
    }

    /// <summary>Set before the scan starts.</summary>
    public Destination Destination { get; set; } = new();

    public ActuatorSettings Settings => settings;

    /// <summary>Whether it is known where it stands.</summary>
    public bool Ready { get; private set; }

    /// <summary>What is sent; NaN until it is ready.</summary>
    public double Value => signal.Value;

    /// <summary>What came of the last demand, after every limit and selection between here and the plant.</summary>
    public double Achieved => feedback.Achieved;

    /// <summary>Why its loop cannot move it.</summary>
    public HoldReason Obstacle => feedback.Obstacle;

    public bool Failed => feedback.Obstacle == HoldReason.OutputFailed;

    /// <summary>Whether the controller asks for more than its range.</summary>
    public bool Saturated { get; private set; }

    /// <summary>Whether anything kept it from following the controller.</summary>
    public bool IsLimited => demand != feedback.Achieved;

    /// <summary>The override that has it now, as <c>plant.name</c>.</summary>
    public string? OverriddenBy { get; private set; }

    /// <summary>Whether an override's test has taken it.</summary>
    public bool IsTakenByTest => overrides.Length > 0 && OverrideUnderTest() is not null;

    /// <summary>Set when it turns out, after a restart, not to be where the retained state left it. The reader clears it.</summary>
    public bool WasMoved { get; set; }

    /// <summary>Where it goes while neither a controller nor a test drives it.</summary>
    public double Resting
    {
        get => resting;
        set => resting = value;
    }

    /// <summary>What the controller or the test last asked for.</summary>
    public double Demand
    {
        get => demand;
        set => demand = value;
    }

    /// <summary>Its value in the snapshot that was loaded, which may lie outside today's range; NaN if there was none.</summary>
    public double Retained { get; private set; } = double.NaN;

    public void AddOverride(OverrideDestination competitor) => overrides = [.. overrides, competitor];

    /// <summary>Notes that a command may be about to move it, so that the next snapshot cannot vouch for its position.</summary>
    public void ExpectMove() => start.Unsettle();

    /// <summary>The backward step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeFeedback(double elapsed)
    {
        feedback = new Feedback { Achieved = value, Confirmed = true, Position = double.NaN };
        Destination.Poll(value, elapsed, ref feedback);
        if (Ready && Failed && !hasStarted)
        {
            hasStarted = true;
            resting = double.IsNaN(resting) ? value : resting;
        }

        if (feedback.News != PositionNews.None || !hasStarted)
        {
            TakePosition();
        }

        if (Failed || failedAlarm.Active)
        {
            failedAlarm.Set(Failed && Ready, Destination.Trouble);
        }

        readBackAlarm.Set(feedback.ReadBackFailed, "cannot be read back, so it went on from its last known value.");
    }

    /// <summary>
    /// Call it in every scan of a trip, before <see cref="Drive"/>. With <c>safe: hold</c> it stays where the trip found it.
    /// </summary>
    public void GoToSafe()
    {
        if (settings.Safe is not { } safe)
        {
            return;
        }

        resting = safe;

        // A ramp needs a known start. A guess might move the actuator away from the safe value that it already has. A device that is
        // lost before it was ever read back may never say where it stands, and yet take a write.
        var isPositionUnknown = isGuessed || (Failed && !Ready);
        if (rateLimit is null || settings.SafeAtOnce || isPositionUnknown)
        {
            value = safe;
            Ready = hasStarted = true;
        }
    }

    /// <summary>The forward step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drive(Driver driver, double elapsed)
    {
        if (!hasStarted)
        {
            return;
        }

        if (driver is not (Driver.Controller or Driver.Test) || !double.IsFinite(demand))
        {
            demand = double.IsNaN(resting) ? value : resting;
        }

        var wanted = range.Clamp(demand);
        if (overrides.Length > 0)
        {
            wanted = Select(wanted, driver);
        }

        if (rateLimit is null)
        {
            value = wanted;
        }
        else if (feedback.Obstacle is not (HoldReason.OutputFailed or HoldReason.Starting))
        {
            value = rateLimit.Step(value, wanted, feedback.Confirmed);
        }

        resting = driver == Driver.Controller ? value : resting;
        isGuessed = false;
        signal.Set(value, Quality.Good);
        Destination.Send(value, elapsed, driver == Driver.Trip);
        start.Follow(value, elapsed);
        WatchSaturation(driver == Driver.Controller, elapsed);
    }

    /// <summary>Writes the safe value in one step, since no scan will follow to finish a ramp.</summary>
    public void Stop()
    {
        Destination.Stop();
        if (settings.Safe is { } safe && settings.Kind is ActuatorKind.Wired or ActuatorKind.MotorValve)
        {
            value = resting = safe;
            signal.Set(safe);
        }
    }

    public void Transfer(StateVisitor state)
    {
        var movingTo = resting == value ? double.NaN : resting;
        var wasReady = Ready;
        var wasOutOfReach = hasStarted && feedback.Obstacle is HoldReason.OutputFailed or HoldReason.Starting;
        state.Keep("value", ref value);
        state.Keep("movingTo", ref movingTo);
        start.Transfer(state);
        Destination.Transfer(state);
        if (state.Takes(Freshness.Recent))
        {
            state.Keep("demand", ref demand);
            state.Keep("saturatedFor", ref saturatedFor);
        }

        if (state.Takes(Freshness.Unbroken))
        {
            state.Keep("ready", ref wasReady);
            state.Keep("outOfReach", ref wasOutOfReach);
        }

        if (state.IsLoading)
        {
            // If no time has passed, it goes on as it would have, even through an outage. Otherwise it waits for its read-back.
            Ready = wasReady && start.IsCertain;
            hasStarted = Ready && wasOutOfReach;
            signal.Set(Ready ? range.Clamp(value) : double.NaN);
            Retained = value;
            value = range.Clamp(value);
            resting = hasStarted && double.IsNaN(movingTo) ? value : range.Clamp(movingTo);
        }
    }

    private void TakePosition()
    {
        if (feedback.News == PositionNews.None && feedback.Obstacle is HoldReason.Starting or HoldReason.OutputFailed)
        {
            return;
        }

        var position = range.Clamp(feedback.Position);
        if (feedback.News == PositionNews.Follow)
        {
            value = resting = double.IsNaN(position) ? value : position;
            feedback.Achieved = value;
        }
        else if (!hasStarted)
        {
            Start(position);
        }
        else if (rateLimit is not null)
        {
            // The device may have restarted while it was lost. Without a rate, it simply gets the actuator's value again.
            isGuessed = double.IsNaN(position);
            if (!isGuessed)
            {
                value = feedback.Achieved = position;
                rateLimit.Restart();
            }
        }

        Ready = hasStarted = true;
        resting = double.IsNaN(resting) ? value : resting;
        signal.Set(value, Quality.Good);
    }

    private void Start(double position)
    {
        isGuessed = double.IsNaN(position) && !start.IsCertain;
        if (start.Contradicts(position, value))
        {
            readBackAlarm.Detail =
                "reads back far from where it was left a moment ago, so that was not believed. Check \"read-back-offset\".";
            readBackAlarm.Pulse();
        }
        else if (start.HasMoved(position, value))
        {
            value = feedback.Achieved = position;
            WasMoved = true;
        }
    }

    private double Select(double own, Driver driver)
    {
        OverriddenBy = null;
        if (driver is Driver.Operator or Driver.Trip)
        {
            return own;
        }

        var wanted = own;
        if (OverrideUnderTest() is { } tested)
        {
            wanted = tested.Demand;
            OverriddenBy = tested.Name;
        }

        foreach (var competitor in overrides)
        {
            if (!competitor.IsUnderTest && competitor.Beats(wanted))
            {
                wanted = competitor.Demand;
                OverriddenBy = competitor.Name;
            }
        }

        return wanted;
    }

    private OverrideDestination? OverrideUnderTest()
    {
        foreach (var competitor in overrides)
        {
            if (competitor.IsUnderTest)
            {
                return competitor;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WatchSaturation(bool isControlled, double elapsed)
    {
        // An override that does not have the actuator rests beyond its range as a matter of course.
        Saturated = isControlled && !range.Contains(demand)
            && (Destination is not OverrideDestination own || own.Beats(range.Low + range.Span / 2));
        if (Saturated || saturatedFor > 0)
        {
            var change = Saturated ? elapsed : -SaturationRunDown * elapsed;
            saturatedFor = isControlled ? Math.Clamp(saturatedFor + change, 0, alarmAfter + elapsed) : 0;
        }

        saturatedAlarm.Set(saturatedFor > (saturatedAlarm.Active ? 0 : alarmAfter));
    }
}

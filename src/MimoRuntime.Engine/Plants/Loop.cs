using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>One measurement and its actuator, with the setpoint and the state of the <see cref="ModeTable"/>. Scan thread only.</summary>
internal sealed class Loop
{
    // Under "resume: always" the measurement must be good for some scans, or a sensor that flickers would lift the loop off safe.
    private const double GoodScansToResume = 3;

    private readonly PlantSettings plant;
    private readonly Notices notices;
    private readonly double holdFor;
    private readonly double resumeBelow;
    private readonly Alarm wentToSafe;
    private LoopState state;
    private bool followsSource;
    private bool sourceIsBad;
    private HoldReason reason = HoldReason.Starting;

    // It runs up while the measurement is bad and down while it is good, so a sensor that is bad most of the time has failed.
    private double badFor;
    private bool wasBad;
    private bool isEngaged;
    private double startFrom = double.NaN;
    private double bias = double.NaN;

    public Loop(ScanContext context, PlantSettings plant, int index, AlarmList alarms)
    {
        this.plant = plant;
        notices = context.Notices;
        Settings = plant.Measurements[index];
        holdFor = plant.HoldFor?.TotalSeconds ?? Math.Max(60, 30 * context.ScanSeconds);
        resumeBelow = Math.Max(0, holdFor - GoodScansToResume * context.ScanSeconds);

        var name = $"{plant.Name}.{Settings.Name}";
        var actuator = plant.Actuators[index];
        var earlierAlarms = alarms.Count;
        var source = context.SourceOf(name, TagRole.Measurement, Settings.Value, context.Strategy.PartOf(name));
        Measurement = new InputChannel(Settings, source, context.Signals[name], alarms, context.ScanSeconds);
        Actuator = new ActuatorChannel(actuator, context.Signals[$"{plant.Name}.{actuator.Name}"], alarms, context.ScanSeconds);
        Setpoints = new LoopSetpoint(Settings, context.Signals[$"{name}.setpoint"], context.ScanSeconds);
        wentToSafe = alarms.Add(
            Settings.Name, AlarmKind.WentToSafe, "was bad for too long, so its loop went to manual, with the safe value as output.");
        Alarms = alarms.After(earlierAlarms);
        state = plant.Start == Mode.Manual ? LoopState.Manual : LoopState.Hold;
        followsSource = plant.Start != Mode.Manual;
    }

    public MeasurementSettings Settings { get; }

    public InputChannel Measurement { get; }

    public ActuatorChannel Actuator { get; }

    public LoopSetpoint Setpoints { get; }

    public IReadOnlyList<Alarm> Alarms { get; }

    /// <summary>What gives its setpoint in the mode cascade. Set before the scan starts.</summary>
    public ISetpointSource? Source { get; set; }

    public double Setpoint => Setpoints.Value;

    public double WorkingSetpoint => Setpoints.Working;

    public LoopState State => state;

    public Mode Target => !ModeTable.WantsAuto(state) ? Mode.Manual : followsSource && Source is not null ? Mode.Cascade : Mode.Auto;

    /// <summary>As of the last scan.</summary>
    public ActualMode Actual { get; private set; }

    public HoldReason Reason => reason;

    public bool IsUnderTest => state is LoopState.TestFromAuto or LoopState.TestFromManual;

    public bool IsAtSafe => state is LoopState.Safe or LoopState.Tripped;

    /// <summary>The operator and a trip have the last word on an actuator.</summary>
    public bool AcceptsOverrides => state != LoopState.Manual && !IsAtSafe;

    /// <summary>Whether the controller runs it, or holds it and expects to carry on.</summary>
    public ref bool IsEngaged => ref isEngaged;

    /// <summary>Where its integral starts when it next closes, if that is known better than from the actuator; otherwise NaN.</summary>
    public ref double StartFrom => ref startFrom;

    /// <summary>For a loop without integral action: its output at zero error, less any feedforward. NaN until it has run.</summary>
    public ref double Bias => ref bias;

    /// <summary>Puts the loop in a mode, on somebody's word.</summary>
    public void Choose(Mode mode)
    {
        Raise(mode == Mode.Manual ? LoopEvent.ManualChosen : LoopEvent.AutoChosen);
        followsSource = mode == Mode.Cascade;
        reason = reason == HoldReason.Starting && mode != Mode.Manual ? reason : HoldReason.None;
        wentToSafe.Set(false);
    }

    /// <summary>Moves the actuator of a loop that is not in auto, on the operator's word.</summary>
    public void SetActuator(double value)
    {
        Raise(LoopEvent.ActuatorSet);
        Actuator.Resting = value;
        bias = double.NaN;
    }

    public void Trip(HoldReason cause)
    {
        Raise(LoopEvent.Trip);
        reason = cause;
    }

    public void Raise(LoopEvent happened)
    {
        var next = ModeTable.Next(state, happened);
        if (next == state)
        {
            return;
        }

        var wasAtSafe = IsAtSafe;
        state = next;
        if (IsAtSafe && !wasAtSafe)
        {
            Actuator.Resting = Actuator.Value;
        }

        if (!ModeTable.WantsAuto(state) || IsAtSafe)
        {
            startFrom = double.NaN;
        }
    }

    /// <summary>What of its own keeps the loop from running in auto. This also times a bad measurement, and acts when time is up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HoldReason Obstacle(double elapsed)
    {
        if (!Actuator.Ready)
        {
            return HoldReason.Starting;
        }

        if (Measurement.Quality == Quality.Bad)
        {
            TimeBadMeasurement(elapsed);
            return HoldReason.BadMeasurement;
        }

        if (badFor > 0)
        {
            Recover(elapsed);
            if (state == LoopState.Safe && badFor > resumeBelow)
            {
                return HoldReason.BadMeasurement;
            }
        }

        return Actuator.IsTakenByTest ? HoldReason.Overridden : Actuator.Obstacle;
    }

    /// <summary>Settles the state and the working setpoint for this scan.</summary>
    /// <param name="obstacle">Why the controller cannot run the loop, if it cannot.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle(HoldReason obstacle)
    {
        // In nearly every scan a loop is in auto, is shown as such, and stays so.
        if (obstacle == HoldReason.None && state == LoopState.Auto && Actual == ActualMode.Auto && reason == HoldReason.None
            && Source is null)
        {
            Setpoints.Step(state, isEngaged, Measurement);
        }
        else
        {
            SettleAnew(obstacle);
        }
    }

    /// <summary>Only a loop that its controller runs is expected to be near its setpoint. A hold leaves the alarm as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckDeviation(double elapsed)
    {
        if (state != LoopState.Hold || reason == HoldReason.InnerLoopOpen)
        {
            Measurement.Alarms.CheckDeviation(state == LoopState.Auto ? Measurement.Value - WorkingSetpoint : 0, elapsed);
        }
    }

    public void Transfer(StateVisitor snapshot)
    {
        snapshot.Keep("state", ref state);
        snapshot.Keep("cascade", ref followsSource);
        snapshot.Keep("reason", ref reason);
        snapshot.Keep("bias", ref bias);
        snapshot.Keep("badFor", ref badFor);
        Setpoints.Transfer(snapshot);
        Measurement.Transfer(snapshot);
        (Source as ScanExpression)?.Transfer(snapshot, "setpointFrom");
        if (snapshot.Takes(Freshness.Recent))
        {
            snapshot.Keep("startFrom", ref startFrom);
            snapshot.Keep("wasBad", ref wasBad);
        }

        if (snapshot.Enter("actuator"))
        {
            Actuator.Transfer(snapshot);
            snapshot.Leave();
        }

        if (snapshot.IsLoading)
        {
            CarryOn(snapshot);
        }
    }

    private void SettleAnew(HoldReason obstacle)
    {
        var isClear = obstacle == HoldReason.None;
        if (isClear ? state is LoopState.Hold or LoopState.Safe : state == LoopState.Auto)
        {
            Raise(isClear ? LoopEvent.Cleared : LoopEvent.Blocked);
            wentToSafe.Set(false);
        }

        var isInCascade = Source is not null && Target == Mode.Cascade;
        if (isInCascade && !IsUnderTest)
        {
            var wanted = Source!.Value;
            sourceIsBad = double.IsNaN(wanted);
            Setpoints.Value = sourceIsBad ? Setpoint : wanted;
        }

        Setpoints.Step(state, isEngaged, Measurement);
        Show(state == LoopState.Auto && isInCascade && !sourceIsBad ? ActualMode.Cascade : ModeTable.Shown(state), obstacle);
        if (state is LoopState.Hold or LoopState.Safe)
        {
            reason = obstacle;
        }
        else if (ModeTable.WantsAuto(state) || reason == HoldReason.Starting)
        {
            reason = state == LoopState.Auto && isInCascade && sourceIsBad ? HoldReason.BadSource : HoldReason.None;
        }
    }

    private void CarryOn(StateVisitor snapshot)
    {
        // A test belongs to the station that ran it. A state of unknown age may be too old to resume auto unasked.
        Raise(LoopEvent.TestEnded);
        if (!snapshot.Takes(Freshness.Warm) && plant.Start == Mode.Manual)
        {
            Raise(LoopEvent.ManualChosen);
        }

        if (ModeTable.WantsAuto(state))
        {
            Actuator.Resting = snapshot.Takes(Freshness.Unbroken) ? Actuator.Resting : double.NaN;
            reason = snapshot.Takes(Freshness.Unbroken) ? reason : HoldReason.Starting;
        }
    }

    private void Show(ActualMode actual, HoldReason obstacle)
    {
        if (actual != Actual && reason != HoldReason.Starting)
        {
            if (actual == ActualMode.Hold)
            {
                Tell(obstacle == HoldReason.InnerLoopOpen ? "holds, as its inner loop does not follow it." : "holds its actuator.");
            }
            else if (Actual == ActualMode.Hold && state == LoopState.Auto)
            {
                Tell("is back in auto.");
            }
        }

        Actual = actual;
    }

    private void TimeBadMeasurement(double elapsed)
    {
        if (!ModeTable.WantsAuto(state))
        {
            return;
        }

        wasBad = true;
        badFor = Math.Min(badFor, holdFor) + elapsed;
        if (badFor > holdFor && !IsAtSafe)
        {
            Raise(LoopEvent.Blocked);
            Raise(plant.Resume == Resume.Always ? LoopEvent.TimedOutToResume : LoopEvent.TimedOut);
            reason = HoldReason.BadMeasurement;
        }

        wentToSafe.Set(IsAtSafe);
    }

    private void Recover(double elapsed)
    {
        badFor = Math.Max(0, badFor - elapsed);

        // A measurement that had not arrived yet at a start was not lost.
        if (wasBad && state == LoopState.Hold && plant.Resume == Resume.Never && Measurement.WasLost)
        {
            Raise(LoopEvent.ReturnedNotToResume);
            reason = HoldReason.BadMeasurement;
            Tell("is good again, and its loop stays in manual.");
        }

        wasBad = false;
    }

    private void Tell(string text) => notices.Post(EventKind.Mode, plant.Name, Settings.Name, text);
}

using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// One actuator. Every value on its way to the plant passes <see cref="Move"/>, which keeps it finite, in range and within its rate.
/// </summary>
internal sealed class ActuatorChannel(PlantContext context, ActuatorSettings settings)
{
    private readonly Interval range = settings.Range;
    private readonly double largestMove = settings.RatePerSecond * context.ScanSeconds ?? double.PositiveInfinity;
    private readonly double alarmAfter = settings.SaturationAlarmAfter.TotalSeconds;
    private readonly Alarm saturatedAlarm =
        context.NewAlarm(settings.Name, AlarmKind.Saturated, "has long been at a limit, so its loop cannot reach the setpoint.");

    private readonly Alarm failedAlarm = context.NewAlarm(settings.Name, AlarmKind.OutputFailed, "cannot be written.");
    private double saturatedFor;

    /// <summary>What is applied; NaN until it has been read back.</summary>
    public double Value { get; private set; } = double.NaN;

    /// <summary>Where it goes while neither a controller nor a test drives it.</summary>
    public double Resting { get; set; } = double.NaN;

    /// <summary>Where it starts if its device cannot say where it is.</summary>
    public double Fallback { get; set; } = settings.Nominal;

    public bool Ready => !double.IsNaN(Value);

    public bool Failed { get; private set; }

    public bool Saturated { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(in Output output)
    {
        if (!Ready && output.WasReadBack)
        {
            // Coding a limit for the wire can round it just outside the range; anything further out was never ours.
            var slack = 0.001 * range.Span;
            var known = new Interval(range.Low - slack, range.High + slack).Contains(output.ReadBack);
            Value = range.Clamp(known ? output.ReadBack : Fallback);
            Resting = double.IsNaN(Resting) ? Value : Resting;
        }

        Failed = output.Failed;
        failedAlarm.Set(Failed && Ready);
    }

    /// <summary>Sends it towards its safe value, or keeps it where it is if that is <c>hold</c>.</summary>
    public void GoToSafe()
    {
        Resting = settings.Safe ?? Value;
        Value = settings.SafeAtOnce && Ready ? Resting : Value;
    }

    /// <summary>Writes the safe value in one step, since no scan will follow to finish a ramp.</summary>
    public void Stop(ref Output output)
    {
        if (settings.Safe is { } safe)
        {
            (output.Value, output.Enabled) = (Value = Resting = safe, true);
        }
    }

    public void Rest(ref Output output)
    {
        Move(Resting, ref output);
        Saturate(false, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Control(double demand, double elapsed, ref Output output)
    {
        Move(demand, ref output);
        Resting = Value;
        Saturate(!range.Contains(demand), elapsed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(double wanted, ref Output output)
    {
        if (!Ready)
        {
            return;
        }

        if (double.IsFinite(wanted))
        {
            Value = new Interval(Value - largestMove, Value + largestMove).Clamp(range.Clamp(wanted));
        }

        (output.Value, output.Enabled) = (Value, true);
    }

    // Noise lifts a saturated actuator off its limit now and then, so the time runs down instead of starting again.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Saturate(bool saturated, double elapsed)
    {
        Saturated = saturated;
        if (saturated || saturatedFor > 0)
        {
            saturatedFor = elapsed == 0 ? 0 : Math.Clamp(saturatedFor + (saturated ? elapsed : -10 * elapsed), 0, alarmAfter + elapsed);
            saturatedAlarm.Set(saturatedFor > (saturatedAlarm.Active ? 0 : alarmAfter));
        }
    }
}

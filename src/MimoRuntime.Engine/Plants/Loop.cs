using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>One measurement and its actuator, with the setpoint and the modes. Scan thread only.</summary>
internal sealed class Loop
{
    private readonly PlantContext context;
    private readonly MeasurementSettings settings;
    private readonly double holdFor;
    private readonly double rampStep;
    private readonly Alarm wentToSafe;
    private double badFor;

    public Loop(PlantContext context, int index)
    {
        this.context = context;
        settings = context.Settings.Measurements[index];
        holdFor = context.HoldFor;
        rampStep = settings.RampPerSecond * context.ScanSeconds ?? double.PositiveInfinity;
        var earlierAlarms = context.Alarms.Count;
        Measurement = new MeasurementChannel(context, settings);
        Actuator = new ActuatorChannel(context, context.Settings.Actuators[index]);
        wentToSafe = context.NewAlarm(
            settings.Name, AlarmKind.WentToSafe, "was bad for too long, so its loop went to manual and the safe output.");
        Alarms = context.Alarms[earlierAlarms..];
        Setpoint = WorkingSetpoint = settings.Setpoint;
        Target = context.Settings.Start;
    }

    public MeasurementChannel Measurement { get; }

    public ActuatorChannel Actuator { get; }

    public IReadOnlyList<Alarm> Alarms { get; }

    public double Setpoint { get; set; }

    public double WorkingSetpoint { get; private set; }

    public Mode Target { get; private set; }

    public ActualMode Actual { get; private set; }

    public HoldReason Reason { get; private set; } = HoldReason.Starting;

    /// <summary>Puts the loop in a mode, on somebody's word.</summary>
    public void Choose(Mode mode)
    {
        (Target, Reason, badFor) = (mode, HoldReason.None, 0);
        wentToSafe.Set(false);
    }

    /// <summary>Goes to manual at the safe output, and stays there until somebody chooses otherwise.</summary>
    public void Trip(HoldReason reason)
    {
        (Target, Reason) = (Mode.Manual, reason);
        Actuator.GoToSafe();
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
            Wait(elapsed);
            return HoldReason.BadMeasurement;
        }

        if (badFor > 0)
        {
            Recover();
        }

        return Actuator.Failed ? HoldReason.OutputFailed : HoldReason.None;
    }

    /// <summary>Settles the actual mode for this scan.</summary>
    /// <param name="driven">Auto or Tuning if something drives the actuator, else Manual.</param>
    /// <param name="obstacle">Why the loop is not in auto, should that be its target.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(ActualMode driven, HoldReason obstacle)
    {
        var holds = driven == ActualMode.Manual && Target == Mode.Auto;
        var actual = holds && badFor <= holdFor ? ActualMode.Hold : driven;
        if (actual != Actual && Reason != HoldReason.Starting
            && (actual == ActualMode.Hold || (Actual, actual) == (ActualMode.Hold, ActualMode.Auto)))
        {
            context.Tell(EventKind.Mode, settings.Name, actual == ActualMode.Hold ? "holds its actuator." : "is back in auto.");
        }

        Actual = actual;
        Reason = holds ? obstacle : Target == Mode.Auto || Reason == HoldReason.Starting ? HoldReason.None : Reason;

        // A ramp waits at the measurement, so that auto starts from where the plant is.
        WorkingSetpoint = double.IsInfinity(rampStep) ? Setpoint : actual switch
        {
            ActualMode.Auto => new Interval(WorkingSetpoint - rampStep, WorkingSetpoint + rampStep).Clamp(Setpoint),
            _ => double.IsNaN(Measurement.Value) || actual == ActualMode.Tuning ? WorkingSetpoint : settings.Range.Clamp(Measurement.Value),
        };
    }

    private void Wait(double elapsed)
    {
        if (Target != Mode.Auto || badFor > holdFor || (badFor += elapsed) <= holdFor)
        {
            return;
        }

        Trip(HoldReason.BadMeasurement);
        Target = context.Settings.Resume == Resume.Always ? Mode.Auto : Mode.Manual;
        wentToSafe.Set(true);
    }

    private void Recover()
    {
        badFor = 0;
        if (Target != Mode.Auto)
        {
            return;
        }

        wentToSafe.Set(false);

        // A measurement that had not arrived yet at start was not lost.
        if (context.Settings.Resume == Resume.Never && Measurement.WasLost)
        {
            (Target, Reason) = (Mode.Manual, HoldReason.BadMeasurement);
            context.Tell(EventKind.Mode, settings.Name, "is good again, and its loop stays in manual.");
        }
    }
}

using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// Watches a new controller for oscillation and divergence. It is built off the scan thread and then belongs to the scan.
/// </summary>
internal sealed class ProbationWatch(PlantSettings plant, Probation probation)
{
    // Each swing is compared with the last one on the same side. So many in a row that keep this much of their size are an oscillation.
    private const int LastingSwings = 4;
    private const double Lasting = 0.8;

    // A spike lasts a scan or two; a divergence does not come back.
    private const int ScansOutside = 5;

    private readonly double duration = probation.Duration.TotalSeconds;
    private readonly Interval[] limits = [.. plant.Measurements.Select(m => m.Limits ?? m.Range)];
    private readonly double[] bands =
        [.. plant.Measurements.Select((m, i) => Math.Max(probation.NoiseBands[i], 0.002 * (m.Limits ?? m.Range).Span))];

    private readonly Swings[] swings = new Swings[plant.Size];
    private readonly double[] setpoints = new double[plant.Size];
    private readonly (Mode Target, double Actuator)[] before = new (Mode, double)[plant.Size];
    private double watched;
    private double firstError;
    private double saturatedFor;
    private int outsideScans;
    private int running;

    public bool Passed => watched >= duration;

    public void Begin(Loop[] loops)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            before[i] = (loops[i].Target, loops[i].Actuator.Value);
        }
    }

    /// <summary>Loops that were in manual before go back to it, with their actuators where they stood.</summary>
    public void Restore(Loop[] loops, bool hasController)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            if (loops[i].Target == Mode.Auto && (before[i].Target == Mode.Manual || !hasController))
            {
                loops[i].Choose(Mode.Manual);
                loops[i].Actuator.Resting = before[i].Actuator;
            }
        }
    }

    /// <summary>Takes one scan of the running loops, and returns what is wrong with the controller, if anything.</summary>
    public string? Judge(Loop[] loops, int runningLoops, double elapsed)
    {
        var changed = runningLoops != running;
        for (var i = 0; i < loops.Length; i++)
        {
            changed |= setpoints[i] != loops[i].Setpoint;
            setpoints[i] = loops[i].Setpoint;
        }

        running = runningLoops;
        watched += running == 0 ? 0 : elapsed;
        bool outside = false, saturated = false, oscillates = false;
        var error = 0.0;
        for (var i = 0; i < loops.Length; i++)
        {
            if ((running >> i & 1) != 0)
            {
                var value = loops[i].Measurement.Value;
                swings[i] = changed ? default : swings[i];
                oscillates |= swings[i].Take(loops[i].WorkingSetpoint - value, bands[i]);
                error = Math.Max(error, (Math.Abs(setpoints[i] - value) - (changed ? 0 : 3 * bands[i])) / limits[i].Span);
                outside |= !limits[i].Contains(value) && limits[i].Contains(setpoints[i]);
                saturated |= loops[i].Actuator.Saturated;
            }
        }

        // The error that the operator's last change left is not the controller's fault; only growth beyond it is.
        firstError = changed ? error : firstError;
        outsideScans = outside && error > 1.5 * firstError ? outsideScans + 1 : 0;
        saturatedFor = saturated && error > 2 * firstError ? saturatedFor + elapsed : 0;
        return oscillates ? "oscillated under its new controller, which has been taken back."
            : outsideScans >= ScansOutside || saturatedFor > duration / 10 ? "diverged under its new controller, which has been taken back."
            : null;
    }

    private struct Swings
    {
        private int side;
        private int lasting;
        private double peak, lastPeak, peakBefore;

        /// <summary>Returns whether the error has been swinging, well beyond the noise, without dying down.</summary>
        public bool Take(double error, double band)
        {
            if (Math.Abs(error) > band && Math.Sign(error) != side)
            {
                lasting = peakBefore > 0 && peak > 2 * band && peak >= Lasting * peakBefore ? lasting + 1 : 0;
                (side, peak, lastPeak, peakBefore) = (Math.Sign(error), 0, peak, lastPeak);
            }

            peak = Math.Max(peak, side * error);
            return lasting >= LastingSwings;
        }
    }
}

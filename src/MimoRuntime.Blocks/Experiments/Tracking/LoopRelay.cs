using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>One loop of a tracking test: measurement → filter → PI → relay → dead time → lead → the decoupler's input.</summary>
/// <remarks>
/// The loop gain is the paper's, but the PI stands before the relay and the lead after it. So no integrator drives the actuators, whose
/// moves stay bounded, and no lead sees the noise.
/// </remarks>
internal sealed class LoopRelay(LoopRelayPlan plan, double scanSeconds)
{
    private const int MostPendingSwitches = 16;

    private readonly SpikeGate gate = new(plan.Signal);
    private readonly MatrixBlock lead = new(new TransferMatrix(1, 1, (_, _) => plan.Lead), scanSeconds, Hold.Linear);
    private readonly CycleFourier fourier = new();
    private readonly double smoothing = scanSeconds / (scanSeconds + plan.Filter);
    private readonly long[] switchScans = new long[MostPendingSwitches];
    private double filtered, integral;
    private long scan, lastSwitch = long.MinValue / 2, decided, delivered;

    public double IntegralGain { get; set; } = plan.Controller.Ki;

    public double Delay { get; set; } = plan.Delay;

    public bool IsNearLimit => gate.IsNearLimit;

    /// <summary>Set when a cycle ends; whoever takes <see cref="LastCycle"/> clears it.</summary>
    public bool HasNewCycle { get; set; }

    public LoopFindings LastCycle { get; private set; }

    /// <summary>Takes the measurement and returns the decoupler's input.</summary>
    public double Step(double measurement, double amplitudeShare)
    {
        filtered += smoothing * (gate.Step(measurement) - filtered);
        integral += IntegralGain / plan.Controller.Kp * filtered * scanSeconds;
        Decide(filtered + integral);
        if (delivered < decided && switchScans[delivered % MostPendingSwitches] <= scan && ++delivered % 2 == 0)
        {
            var period = fourier.Scans * scanSeconds;
            var (response, offset) = fourier.Close();
            (LastCycle, HasNewCycle) = (new LoopFindings(period, response, 0, offset), true);
        }

        Span<double> drive = stackalloc double[1];
        lead.Step([(delivered % 2 == 0 ? 1 : -1) * amplitudeShare * plan.Amplitude], drive);
        fourier.Add(drive[0], measurement - plan.Signal.Centre);
        scan++;
        return drive[0];
    }

    /// <summary>The paper's GM = 1/|L| of the last cycle, and with <paramref name="atPhaseCrossover"/> carried over to −180°.</summary>
    public double GainMargin(bool atPhaseCrossover)
    {
        var (s, k) = (new Complex(0, LastCycle.Frequency), plan.Controller);
        var loop = LastCycle.Response * (k.Kp + IntegralGain / s) * (k.Lead * s + 1) / (k.Lag * s + 1) * Complex.Exp(-plan.Padding * s);
        return Math.Exp(atPhaseCrossover ? Math.Clamp(plan.Slope * (-loop).Phase, -1, 1) : 0) / loop.Magnitude;
    }

    // An even number of switches leaves the relay high. Noise cannot switch it back within a quarter of a period.
    private void Decide(double input)
    {
        var crossed = (decided % 2 == 0 ? input : -input) > plan.Hysteresis;
        if (crossed && (scan - lastSwitch) * scanSeconds > plan.Period / 4 && decided - delivered < MostPendingSwitches)
        {
            lastSwitch = scan;
            switchScans[decided++ % MostPendingSwitches] = scan + (long)Math.Round((plan.Padding + Delay) / scanSeconds);
        }
    }
}

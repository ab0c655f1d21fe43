using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// One PID or PI/Lead loop at a fixed scan. (ki + kp·s + kd·s²)/(s·(filter·s + 1)) is split into an integral, a proportional and a
/// derivative part. Each is exact for an error that moves in a straight line between scans. <see cref="PidBank"/> steps them.
/// </summary>
internal readonly struct SampledLoop
{
    /// <param name="loop">The gains.</param>
    /// <param name="scan">The scan period, in the loop's time unit.</param>
    public SampledLoop(LoopController loop, double scan)
    {
        var (kp, ki, kd, filter) = loop.Gains;
        HalfIntegral = ki * scan / 2;
        ProportionalGain = kp - ki * filter;
        DerivativeDecay = filter > 0 ? -SampledTerm.ExpLessOne(-scan / filter).Real : 1;
        DerivativeGain = (kd - ProportionalGain * filter) * DerivativeDecay / scan;
        ProportionalRelief = (1 - loop.SetpointWeight) * kp;
        DerivativeRelief = ((1 - loop.DerivativeWeight) * kd - ProportionalRelief * filter) * DerivativeDecay / scan;
        ResetRate = ki == 0 ? 0 : Math.Min(1, Math.Abs(ki * scan / kp));
    }

    public double HalfIntegral { get; }

    public double ProportionalGain { get; }

    public double DerivativeGain { get; }

    public double DerivativeDecay { get; }

    /// <summary>What the setpoint weight takes away from the proportional part, for each unit of setpoint change.</summary>
    public double ProportionalRelief { get; }

    /// <summary>The same for the derivative part.</summary>
    public double DerivativeRelief { get; }

    /// <summary>The scan over the integral time, at most 1; zero without integral action.</summary>
    public double ResetRate { get; }

    /// <summary>
    /// How far beyond a limit each unit of standing error holds the output. That is kp, unless the integral is very fast.
    /// </summary>
    public double ExcessPerError => ResetRate == 0 ? 0 : 2 * HalfIntegral / ResetRate;

    /// <summary>The z-transform from error to output, at z = e^<paramref name="exponent"/>.</summary>
    public Complex Response(Complex exponent)
    {
        var difference = -SampledTerm.ExpLessOne(-exponent);
        return (HalfIntegral == 0 ? 0 : HalfIntegral * (2 - difference) / difference) + ProportionalGain
            + DerivativeGain * difference / (difference + DerivativeDecay * (1 - difference));
    }
}

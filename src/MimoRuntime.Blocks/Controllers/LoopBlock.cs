using System.Numerics;
using System.Runtime.CompilerServices;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// One PID or PI/Lead loop, as the change of its output in each scan. It is split into ki/s + kp + kd·s/(filter·s + 1), and each part is
/// exact for an error that moves in a straight line between scans.
/// </summary>
internal struct LoopBlock
{
    private readonly double halfIntegral;
    private readonly double proportional;
    private readonly double derivativeGain;
    private readonly double derivativeDecay;
    private double lastError;
    private double derivative;

    /// <param name="loop">The gains.</param>
    /// <param name="scan">The scan period, in the loop's time unit.</param>
    public LoopBlock(LoopController loop, double scan)
    {
        var (kp, ki, kd, filter) = loop.Gains;
        halfIntegral = ki * scan / 2;
        proportional = kp - ki * filter;
        derivativeDecay = filter > 0 ? -SampledTerm.ExpLessOne(-scan / filter).Real : 1;
        derivativeGain = (kd - proportional * filter) * derivativeDecay / scan;
        ResetRate = ki == 0 ? 0 : Math.Min(1, Math.Abs(ki * scan / kp));
    }

    /// <summary>The scan over the integral time: the share of a saturated output's excess to forget in each scan.</summary>
    public double ResetRate { get; }

    /// <summary>Takes the error and returns by how much the output changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Step(double error)
    {
        var change = error - lastError;
        var derivativeChange = derivativeGain * change - derivativeDecay * derivative;
        var integral = halfIntegral * (error + lastError);
        derivative = MatrixBlock.Cut(derivative + derivativeChange);
        lastError = error;
        return integral + proportional * change + derivativeChange;
    }

    /// <summary>Carries on as if the error had always been this, so that only the integral acts on it.</summary>
    public void Rebalance(double error) => (lastError, derivative) = (error, 0);

    /// <summary>The z-transform from error to output, at z = e^<paramref name="exponent"/>.</summary>
    public readonly Complex Response(Complex exponent)
    {
        var difference = -SampledTerm.ExpLessOne(-exponent);
        return (halfIntegral == 0 ? 0 : halfIntegral * (2 - difference) / difference) + proportional
            + derivativeGain * difference / (difference + derivativeDecay * (1 - difference));
    }
}

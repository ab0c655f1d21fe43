using System.Numerics;
using System.Runtime.CompilerServices;

namespace MimoRuntime.Design.Robust;

/// <summary>A response along rising frequencies, as the logarithm of its magnitude and its unwrapped phase in radians.</summary>
internal sealed record BodeCurve(double[] LogGains, double[] Phases)
{
    public static BodeCurve Of(Complex[] response)
    {
        var curve = new BodeCurve(new double[response.Length], new double[response.Length]);
        for (var k = 0; k < response.Length; k++)
        {
            var before = k == 0 ? 0 : curve.Phases[k - 1];
            curve.LogGains[k] = Math.Log(SmallMatrix.SquaredMagnitude(response[k]) + double.Epsilon) / 2;
            var phase = response[k].Phase;
            curve.Phases[k] = phase + Math.Tau * Math.Round((before - phase) / Math.Tau);
        }

        return curve;
    }

    /// <summary>
    /// The logarithm of the largest gain at which this plant, under this controller, keeps both margins. The loop must lie inside the unit
    /// circle wherever its phase is within the phase margin of ±180°, shrink steadily to 1/gain margin as the phase gets there, and stay
    /// so small from then on. That is a little more than the margins ask: it keeps the curve from bulging towards −1 between its two
    /// crossings, and makes every lower gain safe as well.
    /// </summary>
    /// <param name="controller">On the same frequencies.</param>
    /// <param name="logGainMargin">The logarithm of the gain margin.</param>
    /// <param name="phaseMargin">In radians.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MostLogGain(BodeCurve controller, double logGainMargin, double phaseMargin)
    {
        // Depth runs from 0, at the phase margin, to 1 at ±180°.
        double most = double.PositiveInfinity, lastDepth = double.NaN, lastGain = 0;
        for (var k = 0; k < Phases.Length; k++)
        {
            var gain = LogGains[k] + controller.LogGains[k];
            var depth = lastDepth >= 1 ? 1 : 1 - (Math.PI - Math.Abs(Phases[k] + controller.Phases[k])) / phaseMargin;
            if (depth >= 0)
            {
                most = Math.Min(most, -gain - Math.Min(depth, 1) * logGainMargin);
                for (var edge = 0; edge <= 1; edge++)
                {
                    if (lastDepth < edge && depth >= edge)
                    {
                        most = Math.Min(
                            most, -double.Lerp(lastGain, gain, (edge - lastDepth) / (depth - lastDepth)) - edge * logGainMargin);
                    }
                }
            }

            (lastDepth, lastGain) = (depth, gain);
        }

        return most;
    }
}

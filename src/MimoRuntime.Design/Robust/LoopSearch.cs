using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>
/// The PI/Lead of one loop with the greatest integral gain that margins and noise allow. The integrated error after a load step is
/// 1/ki (Åström and Hägglund, <i>Advanced PID Control</i>), so that is the fastest.
/// </summary>
/// <param name="problem">The margins and the scan.</param>
/// <param name="frequencies">Those of every curve.</param>
/// <param name="noisePaths">Per actuator and frequency: the variance that unit gain there would cause, over the variance allowed.</param>
internal sealed class LoopSearch(RobustProblem problem, double[] frequencies, double[][] noisePaths)
{
    /// <summary>The lead is at most this many times its lag.</summary>
    private const double MostLeadRatio = 20;

    /// <summary>The search aims a hair above the margins, since it reads them off a grid.</summary>
    private const double GainCushion = 1.005, PhaseCushion = 0.1;

    private static readonly (int Reset, int Lead, int Ratio)[] Directions =
        [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (1, -1, 0), (-1, 1, 0), (1, 1, 0), (-1, -1, 0),
            (0, 0, 1), (0, 0, -1), (0, -1, -1), (0, 1, 1)];

    private Shape? last;

    public static Complex[] Response(LoopController loop, double period, double[] frequencies)
    {
        var block = new LoopBlock(loop, period);
        return [.. frequencies.Select(frequency => block.Response(new Complex(0, frequency * period)))];
    }

    /// <summary>The best loop for these plants, whose static gains are positive. A later call starts from the last one's shape.</summary>
    public PiLeadLoop Best(BodeCurve[] plants, double slowest)
    {
        var step = last is null ? 1.6 : 1.25;
        var best = last ?? Coarse(slowest).MaxBy(shape => IntegralGain(shape, plants));
        var gain = IntegralGain(best, plants);
        for (var moves = 0; step > 1.02 && moves < 40; moves++)
        {
            var (next, nextGain) = Directions.Select(direction => best.Moved(direction, step)).Where(shape => shape != best)
                .Select(shape => (shape, Gain: IntegralGain(shape, plants))).MaxBy(trial => trial.Gain);
            (best, gain, step) = nextGain > 1.002 * gain ? (next, nextGain, step) : (best, gain, Math.Sqrt(step));
        }

        last = best;

        // A lead that gains next to nothing only adds noise.
        var plain = best with { Ratio = 1 };
        return IntegralGain(plain, plants) is var plainGain && plainGain > 0.98 * gain ? plain.ToLoop(plainGain) : best.ToLoop(gain);
    }

    private IEnumerable<Shape> Coarse(double slowest)
    {
        for (var reset = 4 * slowest; reset > Math.Max(problem.Period, slowest / 300); reset /= 2)
        {
            yield return new(reset, reset / 10, 2);
            yield return new(reset, reset / 6, 10);
            yield return new(reset, reset / 1.5, 10);
        }
    }

    private double IntegralGain(Shape shape, BodeCurve[] plants)
    {
        var response = Response(shape.ToLoop(1), problem.Period, frequencies);
        var controller = BodeCurve.Of(response);
        var (logGainMargin, phaseMargin) =
            (Math.Log(GainCushion * problem.GainMargin), double.DegreesToRadians(problem.PhaseMargin + PhaseCushion));
        var byMargins = Math.Exp(plants.Min(plant => plant.MostLogGain(controller, logGainMargin, phaseMargin)));
        return Math.Min(byMargins, 1 / Math.Sqrt(noisePaths.Max(path => NoiseVariance(shape, response, path))));
    }

    // The integral's share is left out: at its frequencies the closed loop takes the noise back.
    private double NoiseVariance(Shape shape, Complex[] response, double[] path)
    {
        var variance = 0.0;
        for (var k = 0; k < path.Length; k++)
        {
            var corner = frequencies[k] * shape.Reset * frequencies[k] * shape.Reset;
            variance += path[k] * SmallMatrix.SquaredMagnitude(response[k]) * corner / (1 + corner);
        }

        return variance;
    }

    /// <summary>(reset·s + 1)·(lead·s + 1) / (s·(lead/ratio·s + 1)).</summary>
    private readonly record struct Shape(double Reset, double Lead, double Ratio)
    {
        public PiLeadLoop ToLoop(double ki) => Ratio == 1 ? new(ki * Reset, ki) : new(ki * Reset, ki, Lead, Lead / Ratio);

        public Shape Moved((int Reset, int Lead, int Ratio) direction, double step)
        {
            var reset = Reset * Math.Pow(step, direction.Reset);
            return new(
                reset,
                Math.Min(reset, Lead * Math.Pow(step, direction.Lead)),
                Math.Clamp(Ratio * Math.Pow(step, 2 * direction.Ratio), 1, MostLeadRatio));
        }
    }
}

using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>
/// The PI/Lead of one loop with the greatest integral gain that robustness and noise allow. The integrated error after a load step is
/// 1/ki (Åström and Hägglund, <i>Advanced PID Control</i>), so that is the fastest.
/// </summary>
/// <param name="problem">The robustness and the scan.</param>
/// <param name="frequencies">Those of every curve.</param>
/// <param name="noisePaths">Per actuator and frequency: the variance that unit gain there would cause, over the variance allowed.</param>
internal sealed class LoopSearch(RobustProblem problem, double[] frequencies, double[][] noisePaths)
{
    /// <summary>The lead is at most this many times its lag.</summary>
    private const double MostLeadRatio = 20;

    /// <summary>What a miss costs in the logarithm of the gain: more than any miss can win, so that the best shape has none.</summary>
    private const double CostOfOverlap = 4, CostOfShortfall = 40;

    /// <summary>A lead that gains less than this only adds noise.</summary>
    private const double WorthOfLead = 0.03;

    private const int FirstSteps = 45, LaterSteps = 20;

    private static readonly double[] PlainStretches = [0, 0.5, 1, 1.2];

    private readonly ForbiddenRegion region = new(problem.Wanted);
    private Shape? last;

    public static Complex[] Response(LoopController loop, double period, double[] frequencies)
    {
        var block = new SampledLoop(loop, period);
        return [.. frequencies.Select(frequency => block.Response(new Complex(0, frequency * period)))];
    }

    /// <summary>
    /// The best loop for these plants, whose gains are positive; the least bad one if none keeps the robustness. A later call starts from
    /// the last one's shape.
    /// </summary>
    public PiLeadLoop Best(BodeCurve[] plants)
    {
        var warm = last is { } shape ? Try(shape, plants) : null;
        var best = warm is { Miss: < 1 } ? warm : Coarse().Select(start => Try(start, plants)).MaxBy(trial => trial.Score)!;
        Simplex.Climb(Score, best.Shape.Coordinates, best == warm ? 0.15 : 0.5, best == warm ? LaterSteps : FirstSteps);

        // A longer integral time mends the small miss that the search may have ended with.
        for (var stretch = 0.002; best.Miss > 0 && stretch < 1; stretch *= 2)
        {
            var slower = Try(best.Shape with { Reset = best.Shape.Reset * (1 + stretch) }, plants);
            best = slower.Miss == 0 ? slower : best;
        }

        last = best.Shape;

        // Without its lead a loop needs a longer integral time, by up to what the lead was ahead of its lag.
        var ahead = best.Shape.Lead * (1 - 1 / best.Shape.Ratio);
        var plain = PlainStretches.Select(share => Try(best.Shape with { Reset = best.Shape.Reset + share * ahead, Ratio = 1 }, plants))
            .FirstOrDefault(trial => trial.Miss == 0);
        best = plain?.Score > best.Score - WorthOfLead ? plain : best;
        return best.Shape.ToLoop(Math.Exp(best.LogGain));

        double Score(double[] coordinates)
        {
            var trial = Try(Shape.At(coordinates), plants);
            best = trial.Score > best.Score ? trial : best;

            // A slight slope leads the search back within the bounds.
            return trial.Score - 0.01 * coordinates.Zip(trial.Shape.Coordinates, (asked, got) => Math.Abs(asked - got)).Sum();
        }
    }

    private IEnumerable<Shape> Coarse()
    {
        for (var reset = 2 / frequencies[0]; reset > problem.Period / 2; reset /= 2.5)
        {
            yield return new(reset, reset / 10, 2);
            yield return new(reset, reset / 30, 10);
            yield return new(reset, reset / 6, 10);
            yield return new(reset, reset / 1.5, 10);
        }
    }

    private Trial Try(Shape shape, BodeCurve[] plants)
    {
        var response = Response(shape.ToLoop(1), problem.Period, frequencies);
        var controller = BodeCurve.Of(response);
        var byNoise = -Math.Log(noisePaths.Max(path => NoiseVariance(shape, response, path))) / 2;
        var range = plants.Aggregate(
            new GainRange(double.NegativeInfinity, byNoise, 0), (all, plant) => all.Within(region.Passing(plant, controller)));
        return new Trial(shape, range.Most, CostOfOverlap * Math.Max(0, range.Least - range.Most) + CostOfShortfall * range.Shortfall);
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

    /// <summary>A shape at its highest integral gain, and by how much it misses the robustness there.</summary>
    private sealed record Trial(Shape Shape, double LogGain, double Miss)
    {
        public double Score => double.IsFinite(LogGain - Miss) ? LogGain - Miss : double.MinValue;
    }

    /// <summary>(reset·s + 1)·(lead·s + 1) / (s·(lead/ratio·s + 1)).</summary>
    private readonly record struct Shape(double Reset, double Lead, double Ratio)
    {
        public double[] Coordinates => [Math.Log(Reset), Math.Log(Lead), Math.Log(Ratio) / 2];

        public static Shape At(double[] coordinates) => new(
            Math.Exp(coordinates[0]),
            Math.Exp(Math.Min(coordinates[0], coordinates[1])),
            Math.Clamp(Math.Exp(2 * coordinates[2]), 1, MostLeadRatio));

        public PiLeadLoop ToLoop(double ki) => Ratio == 1 ? new(ki * Reset, ki) : new(ki * Reset, ki, Lead, Lead / Ratio);
    }
}

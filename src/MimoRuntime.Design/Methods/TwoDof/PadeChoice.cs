using System.Numerics;
using MathNet.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Design.TwoDof;

/// <summary>Chooses among a function's Padé approximations, many of which are unstable.</summary>
/// <param name="lowest">The plant's lowest corner frequency.</param>
/// <param name="lambda">The closed-loop time constant that the approximation has to serve.</param>
internal sealed class PadeChoice(double lowest, double lambda)
{
    public const int HighestOrder = 8;

    // A higher order must earn its place: it is taken only while the error matters, and only if it cuts the error by this much.
    private const double GoodEnough = 0.002, Improvement = 0.85;

    private readonly Complex[] grid =
        [.. Generate.LogSpaced(160, Math.Log10(Math.Min(lowest, 1 / lambda) / 10), Math.Log10(30 / lambda)).Select(w => new Complex(0, w))];

    /// <summary>The stable approximation with the least error in the step response.</summary>
    /// <param name="series">The function's series.</param>
    /// <param name="excess">The most by which the numerator's degree may exceed the denominator's.</param>
    /// <param name="exact">The function.</param>
    /// <param name="effect">How much an error in the function moves a measurement, at each frequency.</param>
    public Term Best(WideSeries series, int excess, Func<Complex, Complex> exact, Func<Complex, double> effect)
    {
        var points = grid.Select(s => (S: s, Value: exact(s), Weight: effect(s))).ToArray();
        var logStep = Math.Log(grid[1].Imaginary / grid[0].Imaginary);

        // (2/π)·∫|E(jω)|/ω dω bounds the step response of E.
        double Error(Term candidate) => 2 / Math.PI * logStep * points.Sum(p => p.Weight * (candidate.Evaluate(p.S) - p.Value).Magnitude);
        var best = series.Pade(0, 0)!;
        var least = Error(best);
        for (var below = 0; below <= HighestOrder && least > GoodEnough; below++)
        {
            for (var above = Math.Max(0, below + excess - 2); above <= below + excess; above++)
            {
                if (Stable(series, above, below) is { } candidate && Error(candidate) is var error && error < Improvement * least)
                {
                    (best, least) = (candidate, error);
                }
            }
        }

        return best;
    }

    /// <summary>The approximation of the given degrees or, if that is unstable, the next lower one that is not.</summary>
    public static Term Given(WideSeries series, int above, int below) =>
        Stable(series, above, below) ?? Given(series, Math.Max(0, above - 1), below - 1);

    private static Term? Stable(WideSeries series, int above, int below) =>
        series.Pade(above, below) is { } term && term.Poles().All(pole => pole.Real < -0.02 * pole.Magnitude) ? term : null;
}

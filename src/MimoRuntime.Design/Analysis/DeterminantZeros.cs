using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>The right-half-plane zeros of det G, with exact dead times. They bound how fast any controller can make the plant.</summary>
/// <param name="Zeros">Nearest the origin first, with repeats and conjugates; of an endless chain, only the nearest.</param>
/// <param name="Endless">Whether there are more than those listed, as when a path with a longer dead time outweighs the quickest.</param>
internal sealed record DeterminantZeros(IReadOnlyList<Complex> Zeros, bool Endless)
{
    private const int Listed = 12;

    // The search ends this far beyond the highest corner frequency, or after this many radians of the dead times' phase.
    private const double BeyondCorners = 40, MostRadians = 1500;

    // Further right than this many e-foldings of the dead times, the determinant would underflow.
    private const double MostDecay = 500;

    /// <param name="plant">Square, with a determinant that is not zero throughout.</param>
    public static DeterminantZeros Of(TransferMatrix plant)
    {
        var size = plant.Rows;
        var terms = plant.Elements.SelectMany(element => element.Terms).ToList();
        var delay = new LeadingTerms(plant).Determinant.Delay;
        var longest = Enumerable.Range(0, size)
            .Sum(i => Enumerable.Range(0, size).SelectMany(j => plant[i, j].Terms).Select(t => t.Delay).DefaultIfEmpty().Max());
        var spread = Math.Max(longest - delay, 0);
        var scales = FrequencyScales.Of(terms).OrUnit();
        var reach = Math.Min(BeyondCorners * scales.Highest, MostRadians / spread);

        // Each unstable pole of an element is multiplied away, since the search counts zeros less poles.
        var unstable = terms.SelectMany(term => term.Poles()).Where(pole => pole.Real > 0).ToArray();
        Complex Determinant(Complex s)
        {
            SmallMatrix.Build(size, (i, j) => plant[i, j].Evaluate(s)).Inverse(out var value);
            return unstable.Aggregate(value * Complex.Exp(delay * s), (product, pole) => product * (s - pole));
        }

        var search = new ZeroSearch(Determinant, scales.Lowest, spread);
        var given = terms.SelectMany(term => term.Zeros()).ToArray();
        var found = search.NearestFirst(Math.Min(reach, MostDecay / longest), reach)
            .Where(zero => !unstable.Any(pole => Close(zero, pole)))
            .Select(zero => given.FirstOrDefault(exact => Close(zero, exact), zero))
            .Take(Listed + 1)
            .ToList();
        var endless = found.Count > Listed || (spread > 0 && found.Any(zero => zero.Imaginary > 0.6 * reach));
        return new DeterminantZeros(
            [.. found.Take(Listed).SelectMany(zero => zero.Imaginary == 0 ? [zero] : new[] { zero, Complex.Conjugate(zero) })], endless);
    }

    // A repeated zero is found to only half the digits, so an element's own zero is the better value.
    private static bool Close(Complex a, Complex b) => (a - b).Magnitude < 1e-4 * b.Magnitude;
}

using System.Numerics;
using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.TwoDof;

/// <summary>
/// G⁻¹ as exact cofactors times one approximation of 1/det G (the paper's remark 2). However rough that approximation is, the loops do not
/// interact; and since Hr and Td are what it really gives, the model's closed loop is stable for every λ.
/// </summary>
internal static class FactoredInverse
{
    /// <summary>Beyond this many terms in the determinant, as in a full 5×5, the controller grows too large.</summary>
    private const int MostTerms = 32;

    /// <param name="plant">G.</param>
    /// <param name="lambda">The closed-loop time constant that the approximation has to serve.</param>
    /// <returns>Null for a plant that is too large.</returns>
    public static PlantInverse? Of(TransferMatrix plant, double lambda)
    {
        var size = plant.Rows;
        var minors = new SharedMinors(plant);
        if (!Enumerable.Range(0, size * size).All(k => minors.Cofactor(k / size, k % size).Whole))
        {
            return null;
        }

        var cofactors = new TransferMatrix(size, size, (i, j) => minors.Cofactor(i, j).Terms);
        var determinant = new TransferFunction(Enumerable.Range(0, size).SelectMany(j => (plant[0, j] * cofactors[0, j]).Terms));
        if (determinant.Terms.Length > MostTerms)
        {
            return null;
        }

        var (reciprocal, note) = Reciprocal(determinant, lambda);
        var indices = Enumerable.Range(0, size).ToList();
        return new PlantInverse(
            [.. indices.Select(i => Line([.. indices.Select(j => cofactors[i, j])], determinant, reciprocal))],
            [.. indices.Select(i => Line([.. indices.Select(j => cofactors[j, i])], determinant, reciprocal))],
            note);
    }

    /// <summary>
    /// The series of D = quickest term · all-pass / determinant, which is one for a plant with no interaction, and the function itself.
    /// </summary>
    internal static (WideSeries Series, Term Quickest, Func<Complex, Complex> Exact) Correction(
        TransferFunction determinant, Term allPass)
    {
        var first = determinant.Terms.Where(term => term.Delay <= determinant.DeadTime * (1 + 1e-12))
            .OrderBy(term => term.RelativeDegree).ThenByDescending(term => Math.Abs(term.HighFrequencyGain)).First();
        var quickest = new Term(
            first.Gain, first.Numerator.Where(factor => factor[0] != 0).Select(Mirrored).OfType<Polynomial>(), first.Denominator);
        var above = new TransferFunction((quickest * allPass).WithDelay(first.Delay));
        const int length = 2 * PadeChoice.HighestOrder + 1;
        return (WideSeries.Of(above, length) / WideSeries.Of(determinant, length), quickest, s => above.Evaluate(s) / determinant.Evaluate(
            s));
    }

    /// <summary>A stable approximation of all-pass/det G, without the dead time.</summary>
    private static (Term Reciprocal, string Note) Reciprocal(TransferFunction determinant, double lambda)
    {
        var zeros = ZerosOf(determinant);
        string? note = null;
        if (zeros.Endless && Mirror(determinant) is var mirror && ZerosOf(mirror) is { Endless: false } few)
        {
            (determinant, zeros) = (mirror, few);
            note = PlantInverse.MostlyInverse;
        }

        var kept = PlantInverse.Dominant(zeros, lambda);
        var (series, quickest, exact) = Correction(determinant, PlantInverse.AllPass(kept));
        var correction = new PadeChoice(FrequencyScales.Of(determinant.Terms).OrUnit().Lowest, lambda)
            .Best(series, 0, exact, s => 1 / (exact(s) * (lambda * s + 1)).Magnitude);
        return (correction * quickest.Reciprocal(), note ?? PlantInverse.Describe(zeros, kept.Count));
    }

    private static InverseLine Line(TransferFunction[] cofactors, TransferFunction determinant, Term reciprocal)
    {
        // A right-half-plane zero that all the cofactors share is one that this line need not keep.
        var terms = cofactors.SelectMany(cofactor => cofactor.Terms).Concat(determinant.Terms).ToList();
        var shared = terms[0].Numerator.Distinct().Where(factor => factor.Roots().All(root => root.Real > 0))
            .SelectMany(factor => Enumerable.Repeat(factor, terms.Min(term => term.Numerator.Count(factor.Equals)))).ToList();
        var common = new TransferFunction(reciprocal * new Term(1, shared.Select(factor => factor.ScaleTime(-1)), shared));
        var wait = cofactors.Min(cofactor => cofactor.DeadTime);
        var elements = cofactors.Select(cofactor => (cofactor * common).Delayed(-wait)).ToList();
        var response = (determinant * common).Delayed(-wait);

        // Td must be strictly proper, or the feedback around it could not be computed.
        var order = elements.SelectMany(element => element.Terms).Select(term => -term.RelativeDegree)
            .Concat(response.Terms.Select(term => 1 - term.RelativeDegree)).Append(1).Max();
        return new InverseLine(elements, response, order);
    }

    /// <summary>
    /// With det G = φ(s)/ψ(s), the function φ(−s)·e^(−θmax·s)/ψ(s). It has the same magnitude and the mirrored zeros, so where
    /// nearly all of the determinant's zeros lie on the right, nearly all of its own lie on the left.
    /// </summary>
    private static TransferFunction Mirror(TransferFunction determinant)
    {
        var common = determinant.Terms.SelectMany(term => term.Denominator).Distinct()
            .SelectMany(factor => Enumerable.Repeat(factor, determinant.Terms.Max(term => term.Denominator.Count(factor.Equals)))).ToList();
        var longest = determinant.Terms.Max(term => term.Delay);
        return new TransferFunction(determinant.Terms.Select(term =>
            (term.WithDelay(0) * new Term(1, common, [])).ScaleTime(-1) * new Term(1, [], common, longest - term.Delay)));
    }

    /// <summary>The factor if its roots lie on the left, its mirror image if they lie on the right, and otherwise nothing.</summary>
    private static Polynomial? Mirrored(Polynomial factor) =>
        factor.Roots().All(root => root.Real < 0) ? factor : factor.Roots().All(root => root.Real > 0) ? factor.ScaleTime(-1) : null;

    private static DeterminantZeros ZerosOf(TransferFunction function) => DeterminantZeros.Of(new TransferMatrix(1, 1, (_, _) => function));
}

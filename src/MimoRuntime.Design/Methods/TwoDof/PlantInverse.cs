using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Design.TwoDof;

/// <summary>One column of Cs, or one row of Q, before its filter 1/(λs + 1)^Order.</summary>
/// <param name="Elements">Stable, and proper once filtered.</param>
/// <param name="Response">What the plant makes of them: the matching element of Hr or Td, before the same filter.</param>
/// <param name="Order">The paper's nr or nd, and at least one so that λ has an effect.</param>
internal sealed record InverseLine(IReadOnlyList<TransferFunction> Elements, TransferFunction Response, int Order)
{
    public (TransferFunction[] Elements, TransferFunction Response) Filtered(double lambda)
    {
        var filter = new TransferFunction(new Term(1, [], Enumerable.Repeat(new Polynomial(1, lambda), Order)));
        return ([.. Elements.Select(element => element * filter)], Response * filter);
    }
}

/// <summary>
/// As much of G⁻¹ as can be built: without predicting, and without cancelling a right-half-plane zero. It does not depend on λ.
/// </summary>
/// <param name="Columns">For setpoints: G·column i is the response at measurement i and nothing elsewhere.</param>
/// <param name="Rows">For loads: row i·G is the response at actuator i and nothing elsewhere.</param>
/// <param name="Note">Which of the paper's cases the plant is.</param>
internal sealed record PlantInverse(IReadOnlyList<InverseLine> Columns, IReadOnlyList<InverseLine> Rows, string Note)
{
    /// <summary>The note for the paper's case 4: infinitely many zeros of det G lie on the right, and only a few on the left.</summary>
    public const string MostlyInverse =
        "The paths with the longest dead times are the strongest, which gives the plant an inverse response. After a setpoint step a "
        + "measurement may move the wrong way until those dead times have passed. No controller can remove that.";

    /// <summary>Π (1 − s/z)/(1 + s/z), for zeros that come with their conjugates.</summary>
    public static Term AllPass(IEnumerable<Complex> zeros)
    {
        var factors = zeros.Where(zero => zero.Imaginary >= 0).Select(zero => 1 / zero).Select(time => time.Imaginary == 0
            ? new Polynomial(1, -time.Real)
            : new Polynomial(1, -2 * time.Real, time.Magnitude * time.Magnitude)).ToList();
        return new Term(1, factors, factors.Select(factor => factor.ScaleTime(-1)));
    }

    /// <summary>Of an endless chain, the zeros within reach of a loop with this λ, and at least the nearest.</summary>
    public static IReadOnlyList<Complex> Dominant(DeterminantZeros found, double lambda) => found.Endless
        ? [.. found.Zeros.Where(zero => zero.Magnitude <= Math.Max(3 / lambda, found.Zeros[0].Magnitude))
            .Take(8).Where((zero, k) => k < 7 || zero.Imaginary <= 0)]
        : found.Zeros;

    /// <summary>The notes for the paper's cases 1 to 3: no zero of det G on the right, some, or infinitely many.</summary>
    public static string Describe(DeterminantZeros found, int kept) => found switch
    {
        { Zeros.Count: 0 } => "The plant has no inverse response (no right-half-plane zero) that would limit the speed.",
        { Endless: false } =>
            $"The plant has an inverse response ({Figure.Count(kept, "right-half-plane zero")}). After a setpoint step a measurement "
            + "may first move the wrong way. No controller can remove that.",
        _ => "The dead times give the plant an inverse response (infinitely many right-half-plane zeros). The design allows for the "
            + $"slowest {kept}. After a setpoint step a measurement may first move the wrong way.",
    };
}

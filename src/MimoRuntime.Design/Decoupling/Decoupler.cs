using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Decoupling;

/// <summary>Which dead time is taken out of a decoupler. Taking it out keeps G·P diagonal and makes the loops faster.</summary>
internal enum CommonDelay
{
    /// <summary>What all elements share, so that every loop sees the same plant.</summary>
    Whole,

    /// <summary>What each column shares, so that a fast loop does not wait for a slow one (Tsay, section 4).</summary>
    PerColumn,
}

/// <summary>
/// P = adj(G)/det G(0), which makes G·P = I·det G/det G(0) (Tsay, equations 1 and 2). It is stable and proper whenever G is.
/// </summary>
internal static class Decoupler
{
    /// <summary>The most terms in one element. Up to a full 5×5 the adjugate has no more, and is exact.</summary>
    public const int MostTerms = 24;

    private const double SingularRelativeGain = 1e8;

    /// <exception cref="BadInputException">The plant does not settle, or G(0) is singular.</exception>
    public static TransferMatrix Adjugate(TransferMatrix plant, CommonDelay remove = CommonDelay.Whole)
    {
        if (!plant.Elements.All(element => element.IsStable))
        {
            throw new BadInputException(
                "The decoupler adj(G)/det G(0) needs a plant that settles, and this one has an integrating or unstable element. " +
                "Use a method without a decoupler.");
        }

        var gains = plant.StaticGain();
        if (IsSingular(gains))
        {
            throw new BadInputException(
                "G(0) is singular: the actuators cannot move the measurements independently, so no controller can hold every setpoint. " +
                "Check the model's gains, or choose other measurements or actuators.");
        }

        var size = plant.Rows;
        var scale = 1 / gains.Determinant();
        var minors = new SharedMinors(plant);
        var refit = new Lazy<CofactorFit>(() => new CofactorFit(plant));
        var adjugate = new TransferMatrix(size, size, (i, j) =>
        {
            var (terms, whole) = minors.Cofactor(j, i);
            var element = scale * terms;
            return whole && element.Terms.Length <= MostTerms ? element : refit.Value.Fit(i, j, element.Terms);
        });
        return WithoutCommonDelay(adjugate, remove);
    }

    /// <summary>Judges by the relative gains, which no scaling of rows or columns changes.</summary>
    public static bool IsSingular(Matrix<double> gains) =>
        !gains.PointwiseMultiply(gains.Inverse().Transpose()).Enumerate().All(relative => Math.Abs(relative) < SingularRelativeGain);

    private static TransferMatrix WithoutCommonDelay(TransferMatrix adjugate, CommonDelay remove)
    {
        var size = adjugate.Rows;
        var shared = Enumerable.Range(0, size).Select(j => Enumerable.Range(0, size).Min(i => adjugate[i, j].DeadTime)).ToArray();
        return new TransferMatrix(size, size, (i, j) => adjugate[i, j].Delayed(-(remove == CommonDelay.Whole ? shared.Min() : shared[j])));
    }
}

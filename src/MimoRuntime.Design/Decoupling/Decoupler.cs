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
/// For an integrating plant it is that of H (see <see cref="Integrators"/>), and only the integrating loops see an integrator.
/// </summary>
internal static class Decoupler
{
    /// <summary>The most terms in one element. Up to a full 5×5 the adjugate has no more, and is exact.</summary>
    public const int MostTerms = 24;

    private const double SingularRelativeGain = 1e8;

    /// <summary>The decoupler of the paper.</summary>
    /// <exception cref="BadInputException">The plant is unstable, or its steady-state gain is singular.</exception>
    public static TransferMatrix Adjugate(TransferMatrix plant, CommonDelay remove = CommonDelay.Whole) =>
        AdjugateOfSettling(Integrators.Split(plant).Settling, remove);

    /// <summary>
    /// The decoupler for loops that are tuned one by one. No loop gets the dead time that its column shares, nor the slow lag of another.
    /// </summary>
    /// <exception cref="BadInputException">The plant is unstable, or its steady-state gain is singular.</exception>
    public static TransferMatrix Dynamic(TransferMatrix plant) =>
        AdjugateOfSettling(Integrators.Split(plant, slowLags: true).Settling, CommonDelay.PerColumn);

    /// <summary>G(0)⁻¹. Behind it an integrating loop ramps by one unit per unit of time.</summary>
    /// <exception cref="BadInputException">The steady-state gain is singular.</exception>
    public static TransferMatrix Static(TransferMatrix plant) => TransferMatrix.Constant(RequireRegular(Integrators.Gain(plant)).Inverse());

    /// <summary>Judges by the relative gains, which no scaling of rows or columns changes.</summary>
    public static bool IsSingular(Matrix<double> gains) =>
        !gains.PointwiseMultiply(gains.Inverse().Transpose()).Enumerate().All(relative => Math.Abs(relative) < SingularRelativeGain);

    private static Matrix<double> RequireRegular(Matrix<double> gains) => IsSingular(gains)
        ? throw new BadInputException(
            "G(0) is singular: the actuators cannot move the measurements independently, so no controller can hold every setpoint. " +
            "Check the model's gains, or choose other measurements or actuators.")
        : gains;

    private static TransferMatrix AdjugateOfSettling(TransferMatrix plant, CommonDelay remove)
    {
        if (!plant.Elements.All(element => element.IsStable))
        {
            throw new BadInputException(
                "The full decoupler needs a plant that settles or integrates, and this one has an unstable element. " +
                "Use a method without a decoupler.");
        }

        var gains = RequireRegular(plant.StaticGain());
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

    private static TransferMatrix WithoutCommonDelay(TransferMatrix adjugate, CommonDelay remove)
    {
        var size = adjugate.Rows;
        var shared = Enumerable.Range(0, size).Select(j => Enumerable.Range(0, size).Min(i => adjugate[i, j].DeadTime)).ToArray();
        return new TransferMatrix(size, size, (i, j) => adjugate[i, j].Delayed(-(remove == CommonDelay.Whole ? shared.Min() : shared[j])));
    }
}

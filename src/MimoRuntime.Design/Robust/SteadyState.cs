using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>What the static gains say about the structures that are safe. No scaling of rows or columns changes any of it.</summary>
internal sealed class SteadyState
{
    private readonly Matrix<double> gains;
    private readonly Matrix<double> relativeGains;

    /// <exception cref="JobFailedException">
    /// The models do not agree on the sign of det G(0), so no integral action is stable on all.
    /// </exception>
    public SteadyState(RobustProblem problem)
    {
        gains = problem.Nominal.Matrix.StaticGain();
        var others = problem.Models.Select(model => model.Matrix.StaticGain()).ToArray();
        if (Decoupler.IsSingular(gains) || !others.All(other => other.Determinant() / gains.Determinant() > 0))
        {
            throw new JobFailedException(
                "The data do not show that the actuators can move the measurements independently: "
                + "within its uncertainty, the matrix of steady-state gains may be singular.");
        }

        var inverse = gains.Inverse();
        relativeGains = gains.PointwiseMultiply(inverse.Transpose());
        DecouplingError = others.Max(other => (other * inverse).Evd().EigenValues.Max(value => (value - 1).Magnitude));
    }

    public double LargestRelativeGain => relativeGains.Enumerate().Max(Math.Abs);

    /// <summary>The most by which the gain of a decoupled direction differs from one on another model.</summary>
    public double DecouplingError { get; }

    public TransferMatrix Inverse => TransferMatrix.Constant(gains.Inverse());

    /// <summary>
    /// Per measurement, its actuator: of the pairings with positive relative gains and a positive Niederlinski index, the one whose
    /// relative gains are nearest to one. Null if there is none.
    /// </summary>
    public int[]? Pairing() => Pairings([]).Where(HasPositiveIndex)
        .MinBy(pairing => pairing.Select((actuator, i) => Math.Abs(Math.Log(relativeGains[i, actuator]))).Sum());

    /// <summary>The sum of the time constants with which the controller's integral action removes offsets.</summary>
    public double Sluggishness(DiagonalController controller) =>
        (gains * controller.StaticMixing() * Matrix<double>.Build.DenseOfDiagonalArray([.. controller.Loops.Select(loop => loop.Gains.Ki)]))
        .Evd().EigenValues.Sum(rate => 1 / rate.Magnitude);

    private IEnumerable<int[]> Pairings(int[] begun) => begun.Length == gains.RowCount
        ? [begun]
        : Enumerable.Range(0, gains.RowCount).Except(begun).Where(j => relativeGains[begun.Length, j] > 0)
        .SelectMany(j => Pairings([.. begun, j]));

    private bool HasPositiveIndex(int[] pairing) =>
        Matrix<double>.Build.Dense(pairing.Length, pairing.Length, (i, j) => gains[i, pairing[j]] / gains[i, pairing[i]]).Determinant() > 0;
}

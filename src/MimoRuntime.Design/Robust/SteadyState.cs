using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>
/// What the slowest changes say about the structures that are safe. No scaling of rows or columns
/// changes any of it.
/// </summary>
internal sealed class SteadyState
{
    /// <summary>
    /// The sign of det G is beyond doubt if every other plant keeps this share of its mean. The furthest of them lies near 2.5 standard
    /// deviations, so zero lies beyond four.
    /// </summary>
    private const double BeyondDoubt = 0.4;

    /// <summary>A slow exponential stands for steady state, which the data cannot tell from it: its rate, and the response to it.</summary>
    private readonly Complex slowest;
    private readonly Matrix<double> nominal;
    private readonly Matrix<double> relativeGains;

    /// <exception cref="JobFailedException">
    /// The plants do not agree on the sign of det G, so no integral action is stable on all.
    /// </exception>
    public SteadyState(RobustProblem problem)
    {
        slowest = problem.LowestFrequency;
        nominal = problem.Nominal.Matrix.Evaluate(slowest).Real();
        relativeGains = Pairing.RelativeGains(nominal);
        BestPairing = Decoupler.IsSingular(nominal) ? null : Pairing.Best(nominal, relativeGains);
        double[] balances = [.. problem.Others(slowest)
            .Select(other => Math.Sign(nominal.Determinant()) * Balance(other.ToMatrix().Real()))];
        if (Decoupler.IsSingular(nominal) || !balances.All(balance => balance > BeyondDoubt * Math.Abs(balances.Average())))
        {
            throw new JobFailedException(problem.Size == 1
                ? $"The data leave in doubt which way {problem.Nominal.Inputs[0]} moves {problem.Nominal.Outputs[0]} in the end."
                : "The data do not show that the actuators can move the measurements independently: "
                    + "their effects may cancel at steady state.");
        }
    }

    public double LargestRelativeGain => relativeGains.Enumerate().Max(Math.Abs);

    public TransferMatrix Inverse => TransferMatrix.Constant(nominal.Inverse());

    /// <summary>Per measurement, the actuator that suits it best; null if no pairing of single loops is safe.</summary>
    public int[]? BestPairing { get; }

    /// <summary>The least relative gain of the loops as they are listed.</summary>
    public double ListedRelativeGain => relativeGains.Diagonal().Minimum();

    /// <summary>
    /// The sum of the times in which integral action removes offsets, in all directions. Only its ratio between two controllers has a
    /// meaning.
    /// </summary>
    public double Sluggishness(Controller controller) =>
        (nominal * controller.Evaluate(slowest).Real()).Evd().EigenValues.Sum(gain => 1 / gain.Magnitude);

    /// <summary>
    /// The determinant over the sum of its terms' sizes, from −1 to 1. The gains may be anything; what counts is how nearly they cancel.
    /// </summary>
    private static double Balance(Matrix<double> matrix)
    {
        // That sum is the permanent, built up row by row for each set of columns.
        var sums = new double[1 << matrix.RowCount];
        sums[0] = 1;
        for (var columns = 1; columns < sums.Length; columns++)
        {
            for (var j = 0; j < matrix.RowCount; j++)
            {
                sums[columns] += (columns >> j & 1) * sums[columns & ~(1 << j)] * Math.Abs(matrix[int.PopCount(columns) - 1, j]);
            }
        }

        return matrix.Determinant() / sums[^1];
    }
}

using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Steady-state measures of which actuator suits which measurement.</summary>
internal static class Pairing
{
    /// <summary>G∘(G⁻¹)ᵀ (Bristol 1966), with the pseudo-inverse where G is not square.</summary>
    public static Matrix<T> RelativeGains<T>(Matrix<T> gain)
        where T : struct, IEquatable<T>, IFormattable =>
        gain.PointwiseMultiply((gain.RowCount == gain.ColumnCount ? gain.Inverse() : gain.PseudoInverse()).Transpose());

    /// <summary>
    /// det G/Π gii. If it is negative, integrating loops that are stable alone are unstable together (Niederlinski 1971).
    /// </summary>
    public static double Niederlinski(Matrix<double> gain) => gain.MapIndexed((i, _, value) => value / gain[i, i]).Determinant();

    /// <summary>
    /// For each output its input. Of the pairings with positive relative gains and a positive Niederlinski index, this is the one whose
    /// relative gains are nearest to one; null if there is none.
    /// </summary>
    public static int[]? Best(Matrix<double> gain, Matrix<double> relative)
    {
        IEnumerable<int[]> Extend(int[] taken) => taken.Length == gain.RowCount
            ? [taken]
            : Enumerable.Range(0, gain.ColumnCount).Except(taken).Where(j => relative[taken.Length, j] > 1e-9)
                .SelectMany(j => Extend([.. taken, j]));
        return Extend([])
            .OrderBy(inputs => Math.Round(inputs.Select((j, i) => Math.Abs(Math.Log(relative[i, j]))).Sum(), 9))
            .FirstOrDefault(inputs => Niederlinski(Matrix<double>.Build.DenseOfColumnVectors(inputs.Select(gain.Column))) > 0);
    }

    /// <summary>"xD with reflux, xB with steam".</summary>
    public static string Describe(PlantModel model, IReadOnlyList<int> inputs) =>
        string.Join(", ", inputs.Select((j, i) => $"{model.Outputs[i]} with {model.Inputs[j]}"));
}

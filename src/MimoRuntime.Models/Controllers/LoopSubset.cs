using MathNet.Numerics.LinearAlgebra;

namespace MimoRuntime.Models;

/// <summary>
/// How a controller runs while only some of its loops are in auto. A subset is a mask with bit i set for loop i.
/// </summary>
/// <remarks>
/// A decoupler P counts on every actuator. With only the loops F running, P_FF is wrong even at steady state, by the relative gain; what
/// they need is G_FF(0)⁻¹, which is the Schur complement of P(0). So a static gain before the decoupler turns P_FF(0) into that.
/// </remarks>
internal static class LoopSubset
{
    public static int All(int size) => (1 << size) - 1;

    public static int[] Members(int mask, int size) => [.. Enumerable.Range(0, size).Where(i => (mask >> i & 1) != 0)];

    /// <summary>The controller that the loops in <paramref name="mask"/> form, or null where they cannot run alone.</summary>
    public static Controller? Of(Controller controller, int mask, double detuning = 1) =>
        Gain(controller.StaticMixing(), mask) is { } gain ? controller.Take(Members(mask, controller.Size), detuning * gain) : null;

    /// <summary>
    /// The static gain before the decoupler, or null where the relative gain of these loops is negative, zero or infinite.
    /// </summary>
    public static Matrix<double>? Gain(Matrix<double> mixing, int mask)
    {
        var size = mixing.RowCount;
        int[] running = Members(mask, size), others = Members(~mask, size);
        if (others.Length == 0)
        {
            return Matrix<double>.Build.DenseIdentity(size);
        }

        if (Transfer(mixing, ~mask) is not { } transfer)
        {
            return null;
        }

        var own = Take(mixing, running, running);
        var gain = own.Solve(own - transfer * Take(mixing, others, running));
        return gain.Enumerate().All(double.IsFinite) && gain.Determinant() > 1e-9 ? gain : null;
    }

    /// <summary>
    /// P_FS(0)·P_SS(0)⁻¹: how far the free actuators F follow, at steady state, what the loops S in <paramref name="stuck"/> ask of their
    /// own actuators. Null where P_SS(0) is singular.
    /// </summary>
    public static Matrix<double>? Transfer(Matrix<double> mixing, int stuck)
    {
        int[] held = Members(stuck, mixing.RowCount), free = Members(~stuck, mixing.RowCount);
        var transfer = Take(mixing, free, held) * Take(mixing, held, held).Inverse();
        return transfer.Enumerate().All(double.IsFinite) ? transfer : null;
    }

    private static Matrix<double> Take(Matrix<double> matrix, int[] rows, int[] columns) =>
        Matrix<double>.Build.Dense(rows.Length, columns.Length, (i, j) => matrix[rows[i], columns[j]]);
}

using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// Coefficient·e^(−Delay·s)/s^Degree: what a function approaches as s grows along the real axis, and so how its response starts.
/// </summary>
internal readonly record struct LeadingTerm(double Delay, int Degree, double Coefficient)
{
    public static LeadingTerm Zero { get; } = new(double.PositiveInfinity, 0, 0);

    public bool IsZero => double.IsInfinity(Delay);

    public static LeadingTerm operator *(LeadingTerm a, LeadingTerm b) =>
        new(a.Delay + b.Delay, a.Degree + b.Degree, a.Coefficient * b.Coefficient);

    public static LeadingTerm operator +(LeadingTerm a, LeadingTerm b)
    {
        if (a.IsZero || b.IsZero || Math.Abs(a.Delay - b.Delay) > 1e-12 * a.Delay)
        {
            return a.Delay < b.Delay ? a : b;
        }

        if (a.Degree != b.Degree)
        {
            return a.Degree < b.Degree ? a : b;
        }

        // Where the two cancel, the next power takes over; its coefficient is not known here.
        var sum = a.Coefficient + b.Coefficient;
        return Math.Abs(sum) < 1e-12 * Math.Abs(a.Coefficient) ? new(a.Delay, a.Degree + 1, double.NaN) : a with { Coefficient = sum };
    }

    public static LeadingTerm Of(TransferFunction function) =>
        function.Terms.Aggregate(Zero, (sum, term) => sum + new LeadingTerm(term.Delay, term.RelativeDegree, term.HighFrequencyGain));
}

/// <summary>The leading terms of a square matrix's determinant and cofactors, without multiplying those out.</summary>
internal sealed class LeadingTerms(TransferMatrix matrix)
{
    private readonly Dictionary<(int Rows, int Columns), LeadingTerm> minors = new() { [(0, 0)] = new LeadingTerm(0, 0, 1) };
    private readonly int all = LoopSubset.All(matrix.Rows);

    public LeadingTerm Determinant => Minor(all, all);

    /// <summary>Of the minor without this row and column.</summary>
    public LeadingTerm Cofactor(int row, int column) => Minor(all & ~(1 << row), all & ~(1 << column));

    private LeadingTerm Minor(int rows, int columns)
    {
        if (!minors.TryGetValue((rows, columns), out var minor))
        {
            var row = BitOperations.TrailingZeroCount(rows);
            minors[(rows, columns)] = minor = LoopSubset.Members(columns, matrix.Columns)
                .Select((column, place) => new LeadingTerm(0, 0, place % 2 == 0 ? 1 : -1)
                    * LeadingTerm.Of(matrix[row, column]) * Minor(rows & ~(1 << row), columns & ~(1 << column)))
                .Aggregate((a, b) => a + b);
        }

        return minor;
    }
}

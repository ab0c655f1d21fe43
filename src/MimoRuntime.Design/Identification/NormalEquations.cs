using System.Runtime.CompilerServices;

namespace MimoRuntime.Design.Identification;

/// <summary>
/// Linear least squares by Cholesky's factorisation of XᵀX. A column that the ones before it already explain gets a coefficient of zero;
/// that is everyday here, where two elements of a row may have the same lag and so the same free response.
/// </summary>
internal sealed class NormalEquations
{
    private const double Dependent = 1e-11;

    private readonly double[][] columns;
    private readonly double[][] products;
    private readonly double[][] factor;

    /// <param name="columns">X.</param>
    /// <param name="known">The equations of the first of these columns, whose products need not be formed again.</param>
    public NormalEquations(double[][] columns, NormalEquations? known = null)
    {
        this.columns = columns;
        products = new double[columns.Length][];
        factor = new double[columns.Length][];
        for (var i = 0; i < columns.Length; i++)
        {
            products[i] = i < known?.columns.Length ? known.products[i] : Products(columns[i], i + 1);
            factor[i] = new double[i + 1];
        }

        Factorise([]);
    }

    public double SquaredNorm(int column) => products[column][column];

    /// <summary>Factorises XᵀX + diag(<paramref name="added"/>) instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(ReadOnlySpan<double> added)
    {
        for (var i = 0; i < factor.Length; i++)
        {
            var row = factor[i];
            products[i].CopyTo(row, 0);
            var pivot = row[i] + (added.IsEmpty ? 0 : added[i]) - Forward(row.AsSpan(0, i));
            row[i] = pivot > Dependent * row[i] ? Math.Sqrt(pivot) : double.PositiveInfinity;
        }
    }

    /// <summary>The coefficients that best explain <paramref name="target"/>.</summary>
    public double[] Solve(double[] target) => SolveProducts(Products(target, columns.Length));

    /// <summary>One column of (XᵀX)⁻¹.</summary>
    public double[] InverseColumn(int column)
    {
        var unit = new double[columns.Length];
        unit[column] = 1;
        return SolveProducts(unit);
    }

    /// <summary>The squared length of the part of <paramref name="target"/> that the columns explain.</summary>
    public double Explained(double[] target) => Forward(Products(target, columns.Length));

    /// <summary>What is left of <paramref name="target"/> once the columns, times these coefficients, are taken from it.</summary>
    public double[] Residual(double[] target, double[] coefficients)
    {
        var residual = (double[])target.Clone();
        for (var i = 0; i < columns.Length; i++)
        {
            Vectors.Add(residual, -coefficients[i], columns[i]);
        }

        return residual;
    }

    private double[] Products(double[] target, int count)
    {
        var result = new double[count];
        for (var i = 0; i < count; i++)
        {
            result[i] = Vectors.Dot(columns[i], target);
        }

        return result;
    }

    private double[] SolveProducts(double[] values)
    {
        Forward(values);
        for (var i = values.Length - 1; i >= 0; i--)
        {
            values[i] /= factor[i][i];
            for (var j = 0; j < i; j++)
            {
                values[j] -= factor[i][j] * values[i];
            }
        }

        return values;
    }

    /// <summary>Forward substitution in place; returns the squared length of the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Forward(Span<double> values)
    {
        var squares = 0.0;
        for (var i = 0; i < values.Length; i++)
        {
            var (row, sum) = (factor[i], values[i]);
            for (var j = 0; j < i; j++)
            {
                sum -= row[j] * values[j];
            }

            values[i] = sum / row[i];
            squares += values[i] * values[i];
        }

        return squares;
    }
}

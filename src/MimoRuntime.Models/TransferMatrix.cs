using System.Numerics;
using System.Text.Json.Serialization;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models.Notation;

namespace MimoRuntime.Models;

/// <summary>A matrix of transfer functions. Rows are outputs and columns are inputs.</summary>
[JsonConverter(typeof(TransferMatrixJson))]
public sealed class TransferMatrix
{
    private readonly TransferFunction[] elements;

    /// <summary>Builds the matrix from a function of row and column.</summary>
    public TransferMatrix(int rows, int columns, Func<int, int, TransferFunction> element)
    {
        Rows = rows;
        Columns = columns;
        elements = [.. Enumerable.Range(0, rows * columns).Select(k => element(k / columns, k % columns))];
    }

    /// <summary>The number of outputs.</summary>
    public int Rows { get; }

    /// <summary>The number of inputs.</summary>
    public int Columns { get; }

    /// <summary>All elements, row by row.</summary>
    public IReadOnlyList<TransferFunction> Elements => elements;

    /// <summary>The path from an input to an output.</summary>
    public TransferFunction this[int row, int column] => elements[row * Columns + column];

    /// <summary>The two in series, <paramref name="b"/> acting first.</summary>
    public static TransferMatrix operator *(TransferMatrix a, TransferMatrix b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, a.Columns);
        return new(a.Rows, b.Columns, (i, j) => new(Enumerable.Range(0, a.Columns).SelectMany(k => (a[i, k] * b[k, j]).Terms)));
    }

    /// <summary>Reads rows of expressions.</summary>
    /// <exception cref="BadInputException">An element is no transfer function, or the rows differ in length.</exception>
    public static TransferMatrix Parse(params IReadOnlyList<IReadOnlyList<string>> rows)
    {
        if (rows.Count == 0 || rows[0].Count == 0 || rows.Any(row => row.Count != rows[0].Count))
        {
            throw new BadInputException("A matrix needs at least one row, and the same number of elements in every row.");
        }

        return new(rows.Count, rows[0].Count, (i, j) => TransferFunction.Parse(rows[i][j]));
    }

    /// <summary>The value at a point of the complex plane, with exact dead times.</summary>
    public Matrix<Complex> Evaluate(Complex s) => Matrix<Complex>.Build.Dense(Rows, Columns, (i, j) => this[i, j].Evaluate(s));

    /// <summary>The value at s = 0.</summary>
    public Matrix<double> StaticGain() => Matrix<double>.Build.Dense(Rows, Columns, (i, j) => this[i, j].StaticGain);

    /// <summary>The rows in the MATLAB spelling, at full precision.</summary>
    public string[][] ToExpressions() => [.. elements.Select(element => element.ToString()).Chunk(Columns)];

    internal static TransferMatrix Constant(Matrix<double> gains) =>
        new(gains.RowCount, gains.ColumnCount, (i, j) => TransferFunction.Constant(gains[i, j]));

    internal static TransferMatrix Diagonal(IReadOnlyList<TransferFunction> diagonal) =>
        new(diagonal.Count, diagonal.Count, (i, j) => i == j ? diagonal[i] : TransferFunction.Zero);

    internal TransferMatrix Select(Func<TransferFunction, TransferFunction> change) => new(Rows, Columns, (i, j) => change(this[i, j]));

    /// <summary>The matrix made of these rows and columns, in the order given.</summary>
    internal TransferMatrix Take(IReadOnlyList<int> rows, IReadOnlyList<int> columns) =>
        new(rows.Count, columns.Count, (i, j) => this[rows[i], columns[j]]);

    internal TransferMatrix ScaleTime(double factor) => Select(element => element.ScaleTime(factor));
}

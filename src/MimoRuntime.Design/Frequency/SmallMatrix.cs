using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace MimoRuntime.Design;

/// <summary>
/// A square complex matrix of a plant's size. A check handles thousands of these, and at such sizes the general library spends its time
/// on dispatch. Only the code that builds one writes to it.
/// </summary>
internal readonly struct SmallMatrix(int size)
{
    private readonly Complex[] cells = new Complex[size * size];

    public int Size { get; } = size;

    public ref Complex this[int row, int column] => ref cells[row * Size + column];

    public static SmallMatrix operator +(SmallMatrix a, SmallMatrix b) => a.Plus(1, b);

    public static SmallMatrix operator -(SmallMatrix a, SmallMatrix b) => a.Plus(-1, b);

    public static SmallMatrix operator *(double factor, SmallMatrix a) => new SmallMatrix(a.Size).Plus(factor, a);

    public static SmallMatrix operator *(SmallMatrix a, SmallMatrix b)
    {
        var size = a.Size;
        var product = new SmallMatrix(size);
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k < size; k++)
            {
                if (a[i, k] != Complex.Zero)
                {
                    AddScaled(product.Row(i), a[i, k], b.Row(k));
                }
            }
        }

        return product;
    }

    public static SmallMatrix Identity(int size)
    {
        var identity = new SmallMatrix(size);
        for (var i = 0; i < size; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    public static SmallMatrix Build(int size, Func<int, int, Complex> cell)
    {
        var matrix = new SmallMatrix(size);
        for (var k = 0; k < size * size; k++)
        {
            matrix.cells[k] = cell(k / size, k % size);
        }

        return matrix;
    }

    public static double SquaredMagnitude(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    public Matrix<Complex> ToMatrix() => Matrix<Complex>.Build.DenseOfRowMajor(Size, Size, cells);

    /// <summary>The matrix made of these rows and the same columns.</summary>
    public SmallMatrix Take(int[] members)
    {
        if (members.Length == Size)
        {
            return this;
        }

        var part = new SmallMatrix(members.Length);
        for (var i = 0; i < members.Length; i++)
        {
            for (var j = 0; j < members.Length; j++)
            {
                part[i, j] = this[members[i], members[j]];
            }
        }

        return part;
    }

    /// <summary>Gauss-Jordan with partial pivoting. A singular matrix gives a determinant of zero and no usable inverse.</summary>
    public SmallMatrix Inverse(out Complex determinant)
    {
        SmallMatrix work = 1 * this, inverse = Identity(Size);
        determinant = 1;
        for (var k = 0; k < Size; k++)
        {
            var best = k;
            for (var i = k + 1; i < Size; i++)
            {
                best = SquaredMagnitude(work[i, k]) > SquaredMagnitude(work[best, k]) ? i : best;
            }

            var pivot = work[best, k];
            determinant *= best == k ? pivot : -pivot;
            if (pivot == Complex.Zero)
            {
                return double.NaN * this;
            }

            var scale = 1 / pivot;
            for (var j = 0; j < Size; j++)
            {
                (work[best, j], work[k, j]) = (work[k, j], work[best, j] * scale);
                (inverse[best, j], inverse[k, j]) = (inverse[k, j], inverse[best, j] * scale);
            }

            for (var i = 0; i < Size; i++)
            {
                var factor = -work[i, k];
                if (i != k && factor != Complex.Zero)
                {
                    AddScaled(work.Row(i), factor, work.Row(k));
                    AddScaled(inverse.Row(i), factor, inverse.Row(k));
                }
            }
        }

        return inverse;
    }

    /// <summary>The pivots of elimination without row exchanges; their product is the determinant.</summary>
    public Complex[] Pivots()
    {
        var work = 1 * this;
        var pivots = new Complex[Size];
        for (var k = 0; k < Size; k++)
        {
            pivots[k] = work[k, k];
            for (var i = k + 1; i < Size; i++)
            {
                AddScaled(work.Row(i), -work[i, k] / pivots[k], work.Row(k));
            }
        }

        return pivots;
    }

    /// <summary>
    /// For a matrix of magnitudes: whether its spectral radius is below <paramref name="level"/>, whatever the units of its rows.
    /// </summary>
    public bool HasRadiusBelow(double level) => Array.TrueForAll(Identity(Size).Plus(-1 / level, this).Pivots(), pivot => pivot.Real > 0);

    public double FrobeniusNorm()
    {
        var sum = 0.0;
        foreach (var cell in cells)
        {
            sum += SquaredMagnitude(cell);
        }

        return Math.Sqrt(sum);
    }

    /// <summary>σ̄, the largest singular value.</summary>
    public double Norm()
    {
        var frobenius = FrobeniusNorm();
        if (Size == 1 || frobenius == 0 || !double.IsFinite(frobenius))
        {
            return frobenius;
        }

        var unit = 1 / frobenius * this;
        if (Size == 2)
        {
            var determinant = SquaredMagnitude(unit[0, 0] * unit[1, 1] - unit[0, 1] * unit[1, 0]);
            return frobenius * Math.Sqrt((1 + Math.Sqrt(Math.Max(0, 1 - 4 * determinant))) / 2);
        }

        // Squaring AᴴA again and again, at unit trace, leaves the projector on its largest eigenvalue.
        var projector = Build(Size, (i, j) => Complex.Conjugate(unit[j, i])) * unit;
        for (var k = 0; k < 20 && projector.FrobeniusNorm() is < 1 - 1e-9 and var norm; k++)
        {
            projector = 1 / (norm * norm) * (projector * projector);
        }

        return frobenius * (unit * projector).FrobeniusNorm() / projector.FrobeniusNorm();
    }

    /// <summary>ρ, the largest magnitude of an eigenvalue.</summary>
    /// <remarks>
    /// By Gelfand's formula, lim ‖Aᵏ‖^(1/k): the library's eigenvalue solver fails on some matrices with a zero diagonal.
    /// </remarks>
    public double SpectralRadius()
    {
        var (power, logarithm) = (this, 0.0);
        for (var root = 1.0; root > 1e-10; root /= 2)
        {
            var norm = power.FrobeniusNorm();
            if (norm == 0 || !double.IsFinite(norm))
            {
                return norm;
            }

            logarithm += root * Math.Log(norm);
            var unit = 1 / norm * power;
            power = unit * unit;
        }

        return Math.Exp(logarithm);
    }

    private static void AddScaled(Span<Complex> sum, Complex factor, Span<Complex> row)
    {
        for (var j = 0; j < sum.Length; j++)
        {
            sum[j] += factor * row[j];
        }
    }

    private Span<Complex> Row(int row) => cells.AsSpan(row * Size, Size);

    private SmallMatrix Plus(double factor, SmallMatrix other)
    {
        var sum = new SmallMatrix(Size);
        for (var k = 0; k < cells.Length; k++)
        {
            sum.cells[k] = cells[k] + factor * other.cells[k];
        }

        return sum;
    }
}

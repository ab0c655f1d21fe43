using System.Collections.Immutable;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace MimoRuntime.Models;

/// <summary>A polynomial in s with real coefficients.</summary>
public sealed class Polynomial : IEquatable<Polynomial>
{
    /// <summary>Takes the coefficients from the constant upwards: <c>new Polynomial(1, 16.7)</c> is 16.7s + 1.</summary>
    public Polynomial(params ReadOnlySpan<double> coefficients)
    {
        var length = coefficients.Length;
        while (length > 1 && coefficients[length - 1] == 0)
        {
            length--;
        }

        Coefficients = length == 0 ? [0] : [.. coefficients[..length]];
    }

    /// <summary>The coefficients from the constant upwards; the last is not zero unless it is the only one.</summary>
    public ImmutableArray<double> Coefficients { get; }

    /// <summary>The highest power of s.</summary>
    public int Degree => Coefficients.Length - 1;

    internal static Polynomial One { get; } = new(1);

    internal static Polynomial S { get; } = new(0, 1);

    internal bool IsZero => Degree == 0 && Coefficients[0] == 0;

    internal double Leading => Coefficients[^1];

    /// <summary>The coefficient of s to this power; zero above the degree.</summary>
    public double this[int power] => power <= Degree ? Coefficients[power] : 0;

    /// <summary>The sum.</summary>
    public static Polynomial operator +(Polynomial a, Polynomial b) =>
        new([.. Enumerable.Range(0, Math.Max(a.Degree, b.Degree) + 1).Select(k => a[k] + b[k])]);

    /// <summary>Every coefficient times a number.</summary>
    public static Polynomial operator *(double factor, Polynomial p) => new([.. p.Coefficients.Select(c => factor * c)]);

    /// <summary>The product.</summary>
    public static Polynomial operator *(Polynomial a, Polynomial b)
    {
        var product = new double[a.Degree + b.Degree + 1];
        for (var i = 0; i <= a.Degree; i++)
        {
            for (var j = 0; j <= b.Degree; j++)
            {
                product[i + j] += a.Coefficients[i] * b.Coefficients[j];
            }
        }

        return new Polynomial(product);
    }

    /// <summary>The value at a point of the complex plane.</summary>
    public Complex Evaluate(Complex s)
    {
        Complex value = Leading;
        for (var k = Degree - 1; k >= 0; k--)
        {
            value = value * s + Coefficients[k];
        }

        return value;
    }

    /// <summary>All roots, with repeats. Real roots have an imaginary part of exactly zero.</summary>
    public ImmutableArray<Complex> Roots()
    {
        if (Degree == 0)
        {
            return [];
        }

        if (this[0] == 0)
        {
            return [Complex.Zero, .. new Polynomial(Coefficients.AsSpan()[1..]).Roots()];
        }

        return Degree switch
        {
            1 => [-this[0] / this[1]],
            2 => QuadraticRoots(),
            _ => CompanionRoots(),
        };
    }

    /// <inheritdoc/>
    public bool Equals(Polynomial? other) => other is not null && Coefficients.AsSpan().SequenceEqual(other.Coefficients.AsSpan());

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Degree, Leading, this[0]);

    /// <summary>The MATLAB spelling, at full precision.</summary>
    public override string ToString() => Notation.ExpressionWriter.Write(this);

    internal static Polynomial Product(IEnumerable<Polynomial> factors) => factors.Aggregate(One, (a, b) => a * b);

    /// <summary>The polynomial p(factor·s).</summary>
    internal Polynomial ScaleTime(double factor) => new([.. Coefficients.Select((c, k) => c * Math.Pow(factor, k))]);

    private ImmutableArray<Complex> QuadraticRoots()
    {
        double a = this[2], b = this[1], c = this[0], discriminant = b * b - 4 * a * c;
        if (discriminant < 0)
        {
            var root = new Complex(-b / (2 * a), Math.Sqrt(-discriminant) / (2 * a));
            return [root, Complex.Conjugate(root)];
        }

        // This form avoids the cancellation in −b ± √discriminant.
        var q = -(b + Math.CopySign(Math.Sqrt(discriminant), b)) / 2;
        return [q / a, c / q];
    }

    private ImmutableArray<Complex> CompanionRoots()
    {
        // Scaling s by the roots' geometric mean balances the companion matrix.
        var scale = Math.Pow(Math.Abs(this[0] / Leading), 1.0 / Degree);
        var scaled = ScaleTime(scale);
        var companion = Matrix<double>.Build.Dense(Degree, Degree, (row, column) =>
            row == 0 ? -scaled[Degree - 1 - column] / scaled.Leading : row == column + 1 ? 1 : 0);
        return [.. companion.Evd(Symmetricity.Asymmetric).EigenValues.Select(root => root * scale)];
    }
}

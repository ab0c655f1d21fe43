namespace MimoRuntime.Models;

/// <summary>A Maclaurin series cut after a fixed number of coefficients. A result is as long as its shorter operand.</summary>
internal sealed class Series(params double[] coefficients)
{
    public int Length => coefficients.Length;

    public double this[int power] => coefficients[power];

    public static Series operator +(Series a, Series b) => Build(Math.Min(a.Length, b.Length), k => a[k] + b[k]);

    public static Series operator -(Series a, Series b) => a + -1 * b;

    public static Series operator *(double factor, Series a) => Build(a.Length, k => factor * a[k]);

    public static Series operator *(Series a, Series b) =>
        Build(Math.Min(a.Length, b.Length), k => Enumerable.Range(0, k + 1).Sum(j => a[j] * b[k - j]));

    public static Series operator /(Series a, Series b)
    {
        var quotient = new double[Math.Min(a.Length, b.Length)];
        for (var k = 0; k < quotient.Length; k++)
        {
            quotient[k] = (a[k] - Enumerable.Range(0, k).Sum(j => quotient[j] * b[k - j])) / b[0];
        }

        return new Series(quotient);
    }

    public static Series Constant(double value, int length) => Build(length, k => k == 0 ? value : 0);

    public static Series Of(Polynomial polynomial, int length) => Build(length, k => polynomial[k]);

    /// <summary>The series of a function with no pole at the origin.</summary>
    public static Series Of(TransferFunction function, int length) =>
        function.Terms.Aggregate(Constant(0, length), (sum, term) => sum + Of(term, length));

    /// <summary>The root whose constant is positive.</summary>
    public Series SquareRoot()
    {
        var root = new double[Length];
        root[0] = Math.Sqrt(this[0]);
        for (var k = 1; k < Length; k++)
        {
            root[k] = (this[k] - Enumerable.Range(1, k - 1).Sum(j => root[j] * root[k - j])) / (2 * root[0]);
        }

        return new Series(root);
    }

    /// <summary>Divides by s a series whose constant is zero; the result is one coefficient shorter.</summary>
    public Series OverS() => new(coefficients[1..]);

    private static Series Of(Term term, int length)
    {
        var delay = new double[length];
        delay[0] = term.Gain;
        for (var k = 1; k < length; k++)
        {
            delay[k] = delay[k - 1] * -term.Delay / k;
        }

        var above = term.Numerator.Aggregate(new Series(delay), (series, factor) => series * Of(factor, length));
        return term.Denominator.Aggregate(above, (series, factor) => series / Of(factor, length));
    }

    private static Series Build(int length, Func<int, double> coefficient) => new([.. Enumerable.Range(0, length).Select(coefficient)]);
}

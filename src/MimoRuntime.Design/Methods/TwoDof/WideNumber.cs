using System.Numerics;

namespace MimoRuntime.Design.TwoDof;

/// <summary>
/// Mantissa·2^Exponent, to about 115 digits. Where one lag is far longer than the rest, all that a Maclaurin series says of the others lies
/// beyond a double's 16 digits after a few terms, and a Padé approximation of high order needs it.
/// </summary>
internal readonly struct WideNumber
{
    private const int Bits = 384;

    private readonly BigInteger mantissa;
    private readonly int exponent;

    private WideNumber(BigInteger mantissa, int exponent)
    {
        var excess = mantissa.IsZero ? 0 : (int)mantissa.GetBitLength() - Bits;
        (this.mantissa, this.exponent) = (mantissa >> excess, exponent + excess);
    }

    public bool IsZero => mantissa.IsZero;

    /// <summary>Roughly log₂ of the size, for choosing pivots.</summary>
    public int Scale => IsZero ? int.MinValue : exponent;

    public static implicit operator WideNumber(double value) =>
        value == 0 ? default : new(new BigInteger(Math.ScaleB(value, 52 - Math.ILogB(value))), Math.ILogB(value) - 52);

    public static WideNumber operator -(WideNumber a) => new(-a.mantissa, a.exponent);

    public static WideNumber operator +(WideNumber a, WideNumber b) =>
        a.Scale < b.Scale ? b + a
        : b.IsZero || a.exponent - b.exponent > Bits ? a
        : new((a.mantissa << (a.exponent - b.exponent)) + b.mantissa, b.exponent);

    public static WideNumber operator -(WideNumber a, WideNumber b) => a + -b;

    public static WideNumber operator *(WideNumber a, WideNumber b) => new(a.mantissa * b.mantissa, a.exponent + b.exponent);

    public static WideNumber operator /(WideNumber a, WideNumber b) =>
        new((a.mantissa << Bits) / b.mantissa, a.exponent - Bits - b.exponent);

    public static WideNumber Sum(int count, Func<int, WideNumber> term)
    {
        WideNumber sum = default;
        for (var k = 0; k < count; k++)
        {
            sum += term(k);
        }

        return sum;
    }

    /// <summary>Solves the system in the first columns of these rows for each further column, in place. Returns its determinant.</summary>
    public static WideNumber Eliminate(WideNumber[][] rows)
    {
        WideNumber determinant = 1;
        for (var k = 0; k < rows.Length; k++)
        {
            var best = Enumerable.Range(k, rows.Length - k).MaxBy(i => rows[i][k].Scale);
            (rows[k], rows[best]) = (rows[best], rows[k]);
            var pivot = rows[k][k];
            determinant *= best == k ? pivot : -pivot;
            if (pivot.IsZero)
            {
                break;
            }

            rows[k] = [.. rows[k].Select(cell => cell / pivot)];
            foreach (var i in Enumerable.Range(0, rows.Length).Where(i => i != k))
            {
                var factor = rows[i][k];
                rows[i] = [.. rows[i].Zip(rows[k], (cell, above) => cell - factor * above)];
            }
        }

        return determinant;
    }

    public double ToDouble() => Math.ScaleB((double)mantissa, exponent);
}

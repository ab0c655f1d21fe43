using System.Collections.Immutable;
using System.Numerics;

namespace MimoRuntime.Models;

/// <summary>
/// gain · Π numerator / Π denominator · e^(−delay·s). Factors stay apart as they were given, because multiplying them out loses the
/// digits of repeated and widely spread lags. Each factor is either s itself or has a constant coefficient of one.
/// </summary>
public sealed class Term
{
    /// <summary>Normalises the factors and cancels those that stand both above and below the line.</summary>
    public Term(double gain, IEnumerable<Polynomial> numerator, IEnumerable<Polynomial> denominator, double delay = 0)
    {
        var (above, aboveGain) = Normalise(numerator);
        var (below, belowGain) = Normalise(denominator);
        above.RemoveAll(below.Remove);
        Gain = gain * aboveGain / belowGain;
        Numerator = [.. above];
        Denominator = [.. below];
        Delay = delay;
    }

    /// <summary>The steady-state gain, leaving aside any factors s.</summary>
    public double Gain { get; }

    /// <summary>The factors above the line.</summary>
    public ImmutableArray<Polynomial> Numerator { get; }

    /// <summary>The factors below the line.</summary>
    public ImmutableArray<Polynomial> Denominator { get; }

    /// <summary>The dead time.</summary>
    public double Delay { get; }

    /// <summary>Poles less zeros; negative for an improper term.</summary>
    public int RelativeDegree => Order - Numerator.Sum(factor => factor.Degree);

    /// <summary>The number of poles.</summary>
    internal int Order => Denominator.Sum(factor => factor.Degree);

    /// <summary>Poles at the origin, less zeros there.</summary>
    internal int Integrators => Denominator.Count(Polynomial.S.Equals) - Numerator.Count(Polynomial.S.Equals);

    /// <summary>The c in c/s^(relative degree), which the rational part approaches at high frequency.</summary>
    internal double HighFrequencyGain =>
        Denominator.Aggregate(Numerator.Aggregate(Gain, (gain, factor) => gain * factor.Leading), (gain, factor) => gain / factor.Leading);

    /// <summary>The product.</summary>
    public static Term operator *(Term a, Term b) =>
        new(a.Gain * b.Gain, [.. a.Numerator, .. b.Numerator], [.. a.Denominator, .. b.Denominator], a.Delay + b.Delay);

    /// <summary>The value at a point of the complex plane, with the exact dead time.</summary>
    public Complex Evaluate(Complex s)
    {
        Complex above = Gain, below = 1;
        foreach (var factor in Numerator)
        {
            above *= factor.Evaluate(s);
        }

        foreach (var factor in Denominator)
        {
            below *= factor.Evaluate(s);
        }

        return Delay == 0 ? above / below : above / below * Complex.Exp(-Delay * s);
    }

    /// <summary>The roots of the denominator.</summary>
    public IEnumerable<Complex> Poles() => Denominator.SelectMany(factor => factor.Roots());

    /// <summary>The roots of the numerator.</summary>
    public IEnumerable<Complex> Zeros() => Numerator.SelectMany(factor => factor.Roots());

    /// <summary>The MATLAB spelling, at full precision.</summary>
    public override string ToString() => Notation.ExpressionWriter.Write(this);

    internal Term WithGain(double gain) => new(gain, Numerator, Denominator, Delay);

    internal Term WithDelay(double delay) => new(Gain, Numerator, Denominator, delay);

    internal Term Reciprocal() => new(1 / Gain, Denominator, Numerator, -Delay);

    /// <summary>The term with every time multiplied by <paramref name="factor"/>.</summary>
    internal Term ScaleTime(double factor) =>
        new(Gain, Numerator.Select(p => p.ScaleTime(factor)), Denominator.Select(p => p.ScaleTime(factor)), Delay * factor);

    private static (List<Polynomial> Factors, double Gain) Normalise(IEnumerable<Polynomial> factors)
    {
        var normalised = new List<Polynomial>();
        var gain = 1.0;
        foreach (var factor in factors)
        {
            var lowest = 0;
            for (; lowest < factor.Degree && factor[lowest] == 0; lowest++)
            {
                normalised.Add(Polynomial.S);
            }

            var constant = factor[lowest];
            gain *= constant;
            if (lowest < factor.Degree)
            {
                normalised.Add(lowest == 0 && constant == 1
                    ? factor
                    : new Polynomial([.. factor.Coefficients.Skip(lowest).Select(c => c / constant)]));
            }
        }

        return (normalised, gain);
    }
}

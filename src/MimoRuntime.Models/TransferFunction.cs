using System.Collections.Immutable;
using System.Numerics;
using System.Text.Json.Serialization;
using MimoRuntime.Models.Notation;

namespace MimoRuntime.Models;

/// <summary>A sum of rational terms, each with its own exact dead time.</summary>
[JsonConverter(typeof(TransferFunctionJson))]
public sealed class TransferFunction
{
    /// <summary>Adds the terms, joining those that differ only in gain.</summary>
    public TransferFunction(params IEnumerable<Term> terms)
    {
        var joined = new List<Term>();
        var places = new Dictionary<Term, int>(SameShape.Instance);
        foreach (var term in terms)
        {
            if (places.TryGetValue(term, out var place))
            {
                var gain = joined[place].Gain + term.Gain;
                joined[place] = term.WithGain(Math.Abs(gain) < 1e-14 * Math.Abs(term.Gain) ? 0 : gain);
            }
            else
            {
                places[term] = joined.Count;
                joined.Add(term);
            }
        }

        Terms = [.. joined.Where(term => term.Gain != 0)];
    }

    /// <summary>No path at all.</summary>
    public static TransferFunction Zero { get; } = new();

    /// <summary>The terms; none for zero.</summary>
    public ImmutableArray<Term> Terms { get; }

    /// <summary>The value at s = 0; infinite for an integrating element.</summary>
    public double StaticGain => Terms.Sum(term => term.Integrators switch
    {
        0 => term.Gain,
        > 0 => Math.CopySign(double.PositiveInfinity, term.Gain),
        _ => 0,
    });

    /// <summary>Whether every pole lies in the open left half plane.</summary>
    public bool IsStable => Poles().All(pole => pole.Real < 0);

    /// <summary>Whether no term has more zeros than poles.</summary>
    public bool IsProper => Terms.All(term => term.RelativeDegree >= 0);

    internal bool IsZero => Terms.IsEmpty;

    /// <summary>The time before anything responds: the smallest delay of the terms, and infinite for zero.</summary>
    internal double DeadTime => IsZero ? double.PositiveInfinity : Terms.Min(term => term.Delay);

    /// <summary>The sum.</summary>
    public static TransferFunction operator +(TransferFunction a, TransferFunction b) => new([.. a.Terms, .. b.Terms]);

    /// <summary>The difference.</summary>
    public static TransferFunction operator -(TransferFunction a, TransferFunction b) => a + -1 * b;

    /// <summary>The two in series.</summary>
    public static TransferFunction operator *(TransferFunction a, TransferFunction b) =>
        new(a.Terms.SelectMany(left => b.Terms.Select(right => left * right)));

    /// <summary>The function times a number.</summary>
    public static TransferFunction operator *(double factor, TransferFunction f) => new(f.Terms.Select(t => t.WithGain(factor * t.Gain)));

    /// <summary>A pure gain.</summary>
    public static TransferFunction Constant(double gain) => new(new Term(gain, [], []));

    /// <summary>gain · e^(−delay·s) / (lag·s + 1).</summary>
    public static TransferFunction FirstOrder(double gain, double lag, double delay = 0) =>
        new(new Term(gain, [], [new Polynomial(1, lag)], delay));

    /// <summary>Reads an expression as papers print it, <c>12.8 e^{-s}/(16.7s + 1)</c>, or as MATLAB spells it.</summary>
    /// <exception cref="BadInputException">The text is no transfer function; the message names the place and the cause.</exception>
    public static TransferFunction Parse(string text) => ExpressionParser.Parse(text);

    /// <summary>The value at a point of the complex plane, with exact dead times.</summary>
    public Complex Evaluate(Complex s)
    {
        var sum = Complex.Zero;
        foreach (var term in Terms)
        {
            sum += term.Evaluate(s);
        }

        return sum;
    }

    /// <summary>The poles of all terms.</summary>
    public IEnumerable<Complex> Poles() => Terms.SelectMany(term => term.Poles());

    /// <summary>The MATLAB spelling, at full precision: <c>12.8*exp(-1*s)/(16.7*s+1)</c>.</summary>
    public override string ToString() => ExpressionWriter.Write(this);

    /// <summary>
    /// The function with a dead time added, or removed if it is negative. A remainder that is only rounding becomes zero.
    /// </summary>
    internal TransferFunction Delayed(double delay) =>
        new(Terms.Select(t => t.WithDelay(Math.Abs(t.Delay + delay) <= 1e-12 * Math.Abs(delay) ? 0 : t.Delay + delay)));

    /// <summary>The function with every time multiplied by <paramref name="factor"/>.</summary>
    internal TransferFunction ScaleTime(double factor) => factor == 1 ? this : new(Terms.Select(term => term.ScaleTime(factor)));

    private sealed class SameShape : IEqualityComparer<Term>
    {
        public static SameShape Instance { get; } = new();

        public bool Equals(Term? a, Term? b) =>
            a!.Delay == b!.Delay && SameFactors(a.Numerator, b.Numerator) && SameFactors(a.Denominator, b.Denominator);

        public int GetHashCode(Term term) =>
            HashCode.Combine(term.Delay, term.Denominator.Aggregate(0, (sum, factor) => unchecked(sum + factor.GetHashCode())));

        private static bool SameFactors(ImmutableArray<Polynomial> a, ImmutableArray<Polynomial> b) =>
            a.Length == b.Length && a.All(factor => a.Count(factor.Equals) == b.Count(factor.Equals));
    }
}

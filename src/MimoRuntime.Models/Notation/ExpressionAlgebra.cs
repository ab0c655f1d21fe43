namespace MimoRuntime.Models.Notation;

/// <summary>The operators of the notation. Each refuses, with a <see cref="FormatException"/>, what is no sum of delayed terms.</summary>
internal static class ExpressionAlgebra
{
    /// <summary>Plain polynomials join into one factor, so that (16.7s + 1) can divide; other terms stay apart.</summary>
    public static TransferFunction Add(IReadOnlyList<TransferFunction> parts)
    {
        if (parts.Count == 1)
        {
            return parts[0];
        }

        var terms = parts.SelectMany(part => part.Terms).ToLookup(term => term.Denominator.IsEmpty && term.Delay == 0);
        var polynomial = terms[true].Aggregate(new Polynomial(0), (sum, term) => sum + term.Gain * Polynomial.Product(term.Numerator));
        return Bounded(new TransferFunction([new Term(1, [polynomial], []), .. terms[false]]));
    }

    public static TransferFunction Multiply(TransferFunction a, TransferFunction b) =>
        a.Terms.Length * b.Terms.Length > Limits.Terms ? throw TooManyTerms() : Bounded(a * b);

    public static TransferFunction Invert(TransferFunction divisor) => new(OneTerm(divisor).Reciprocal());

    public static TransferFunction Power(TransferFunction value, TransferFunction exponent)
    {
        var power = exponent.StaticGain;
        if (exponent.Terms.Any(t => t.Numerator.Length + t.Denominator.Length > 0 || t.Delay != 0) || !double.IsInteger(power))
        {
            throw new FormatException("a power must be a whole number. For a dead time write exp(-3s).");
        }

        if (Math.Abs(power) > Limits.Order)
        {
            throw OrderTooHigh();
        }

        var product = Enumerable.Repeat(value, (int)Math.Abs(power)).Aggregate(TransferFunction.Constant(1), Multiply);
        return power < 0 ? Invert(product) : product;
    }

    public static TransferFunction Exponential(TransferFunction exponent) => exponent.Terms switch
    {
        [] => TransferFunction.Constant(1),
        [{ Numerator: [var factor], Denominator: [], Delay: 0 } term] when factor.Equals(Polynomial.S) =>
            new TransferFunction(new Term(1, [], [], -term.Gain)),
        _ => throw new FormatException("a dead time is exp(-θs), with a number for θ and nothing else in the exponent."),
    };

    public static TransferFunction Checked(TransferFunction function) => Bounded(function).Terms.Any(term => term.Delay < 0)
        ? throw new FormatException("the dead time is negative, which would be a prediction. Write exp(-3s), with its minus sign.")
        : function;

    /// <summary>Brings a divisor such as 1 + 1/(5s) over its common denominator.</summary>
    private static Term OneTerm(TransferFunction divisor)
    {
        if (divisor.Terms.Any(term => term.Delay != divisor.Terms[0].Delay))
        {
            throw new FormatException("a sum with different dead times cannot be in a denominator.");
        }

        if (divisor.Terms.Length > 1 && divisor.Terms.Sum(term => term.Order) > Limits.Order)
        {
            throw OrderTooHigh();
        }

        var joined = divisor.IsZero ? null : divisor.Terms.Aggregate((a, b) => new Term(
            1,
            [a.Gain * Polynomial.Product([.. a.Numerator, .. b.Denominator]) + b.Gain * Polynomial.Product(
                [.. b.Numerator, .. a.Denominator])],
            [.. a.Denominator, .. b.Denominator],
            a.Delay));
        return joined is { Gain: not 0 } ? joined : throw new FormatException("it divides by zero.");
    }

    private static TransferFunction Bounded(TransferFunction function)
    {
        if (function.Terms.Length > Limits.Terms)
        {
            throw TooManyTerms();
        }

        foreach (var term in function.Terms)
        {
            if (Math.Max(term.Order, term.Order - term.RelativeDegree) > Limits.Order)
            {
                throw OrderTooHigh();
            }

            if (!term.Numerator.Concat(term.Denominator).SelectMany(p => p.Coefficients)
                .Concat([term.Gain, term.Delay]).All(double.IsFinite))
            {
                throw new FormatException("a number in it is too large.");
            }
        }

        return function;
    }

    private static FormatException TooManyTerms() => new($"an element may be a sum of at most {Limits.Terms} terms.");

    private static FormatException OrderTooHigh() => new($"an element's order may be at most {Limits.Order}.");
}

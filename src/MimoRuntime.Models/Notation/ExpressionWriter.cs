using System.Globalization;

namespace MimoRuntime.Models.Notation;

/// <summary>Writes the MATLAB spelling at full precision, so that what is written reads back to the same bits.</summary>
internal static class ExpressionWriter
{
    public static string Write(TransferFunction function) => Sum(function.Terms.Select(Write));

    public static string Write(Term term)
    {
        var text = Number(term.Gain) + string.Concat(Factors(term.Numerator).Select(factor => "*" + factor));
        if (term.Delay != 0)
        {
            text += $"*exp({Number(-term.Delay)}*s)";
        }

        return Factors(term.Denominator) switch
        {
            [] => text,
            [var only] => $"{text}/{only}",
            var several => $"{text}/({string.Join('*', several)})",
        };
    }

    public static string Write(Polynomial polynomial) => Sum(polynomial.Coefficients
        .Select((coefficient, power) => (coefficient, power))
        .Where(monomial => monomial.coefficient != 0)
        .Reverse()
        .Select(monomial => Number(monomial.coefficient) + monomial.power switch { 0 => "", 1 => "*s", var power => "*s^" + power }));

    public static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    private static string[] Factors(IEnumerable<Polynomial> factors) => [.. factors.CountBy(factor => factor).Select(factor =>
        (factor.Key.Equals(Polynomial.S) ? "s" : $"({Write(factor.Key)})") + (factor.Value > 1 ? "^" + factor.Value : ""))];

    private static string Sum(IEnumerable<string> parts) =>
        string.Concat(parts.Select((part, k) => k == 0 || part[0] == '-' ? part : "+" + part)) is { Length: > 0 } sum ? sum : "0";
}

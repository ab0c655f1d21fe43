using System.Globalization;
using Superpower;
using Superpower.Model;
using Superpower.Parsers;
using Parser = Superpower.TextParser<MimoRuntime.Models.TransferFunction>;

namespace MimoRuntime.Models.Notation;

/// <summary>
/// The grammar of expressions. Writing factors side by side binds tighter than <c>/</c>, as in print: <c>1/(s+1)(2s+1)</c> has two lags.
/// A dead time is the exception: in <c>1/(s+1) exp(-3s)</c> it stays above the line.
/// </summary>
internal static class ExpressionParser
{
    private static readonly TransferFunction S = new(new Term(1, [Polynomial.S], []));

    private static readonly TextParser<double> Number = Token(Span.Regex(@"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+(?![0-9.]*\s*s))?")
        .Select(text => double.Parse(text.ToStringValue(), CultureInfo.InvariantCulture)));

    private static readonly Parser Bracketed = Bracket('(', ')').Or(Bracket('[', ']')).Or(Bracket('{', '}'));

    private static readonly Parser Variable = Token(Character.In('s', 'S')).Value(S);

    private static readonly Parser Literal = Number.Select(TransferFunction.Constant);

    // Without brackets, as in e^-3s, the exponent ends with its s.
    private static readonly Parser BareExponent =
        from sign in Symbol('-').Value(-1.0).OptionalOrDefault(1)
        from delay in Number.OptionalOrDefault(1)
        from star in Symbol('*').Optional()
        from s in Variable
        select sign * delay * s;

    private static readonly Parser DeadTime = Token(Span.EqualToIgnoreCase("exp")).Try().IgnoreThen(Bracketed)
        .Or(Symbol('e').IgnoreThen(Symbol('^').Optional()).IgnoreThen(Bracketed.Or(BareExponent)))
        .Select(ExpressionAlgebra.Exponential);

    private static readonly Parser Exponent = Symbol('^').IgnoreThen(Signed(Literal.Or(Bracketed)));

    private static readonly Parser Fraction = Token(Span.EqualTo(@"\frac"))
        .IgnoreThen(Bracketed).Then(above => Bracketed.Select(below => ExpressionAlgebra.Multiply(above, ExpressionAlgebra.Invert(below))));

    private static readonly Parser SideBySide =
        from first in Power(Literal.Or(Fraction).Or(Variable).Or(DeadTime).Or(Bracketed).Named("a number, s, exp(…) or a bracket"))
        from rest in Power(Variable.Or(Bracketed)).Many()
        select rest.Aggregate(first, ExpressionAlgebra.Multiply);

    // What follows with no sign before it can only start with a dead time, since the factors before it took all else.
    private static readonly TextParser<char> TimesOrOver =
        Symbol('*').Or(Symbol('/')).Or(Superpower.Parse.Not(Superpower.Parse.Not(Character.In('e', 'E'))).Value('*'));

    private static readonly Parser Product =
        from first in Signed(SideBySide)
        from rest in TimesOrOver.Then(symbol => Signed(SideBySide)
            .Select(factor => symbol == '*' ? factor : ExpressionAlgebra.Invert(factor))).Many()
        select rest.Aggregate(first, ExpressionAlgebra.Multiply);

    private static readonly Parser Sum =
        from first in Product
        from rest in Symbol('+').Value(1.0).Or(Symbol('-').Value(-1.0)).Then(sign => Product.Select(term => sign * term)).Many()
        select ExpressionAlgebra.Add([first, .. rest]);

    private static readonly Parser Whole = Character.WhiteSpace.Many().IgnoreThen(Sum).AtEnd();

    public static TransferFunction Parse(string text)
    {
        try
        {
            var plain = PrintedText.ToPlain(text);
            var result = Whole.TryParse(plain);
            return result.HasValue ? ExpressionAlgebra.Checked(result.Value) : throw new FormatException(Describe(result, plain));
        }
        catch (FormatException error)
        {
            throw new BadInputException($"\"{(text.Length > 80 ? text[..77] + "..." : text)}\": {error.Message}", error);
        }
    }

    private static string Describe(Result<TransferFunction> failure, string plain)
    {
        const string example = "Write it like 12.8 exp(-3s) / (16.7s + 1).";
        if (failure.Remainder.IsAtEnd)
        {
            return $"the expression ends too early. {example}";
        }

        var place = failure.Remainder.Position.Absolute;
        var hint = plain[place] == ',' ? "Use a decimal point, and no separator of thousands." : example;
        return $"\"{plain[place]}\" at character {place + 1} is not expected there. {hint}";
    }

    private static TextParser<T> Token<T>(TextParser<T> parser) => parser.Then(value => Character.WhiteSpace.Many().Value(value));

    private static TextParser<char> Symbol(char symbol) => Token(Character.EqualTo(symbol));

    private static Parser Bracket(char open, char close) => Superpower.Parse.Ref(() => Sum).Between(Symbol(open), Symbol(close));

    private static Parser Signed(Parser operand) =>
        Symbol('-').Value(-1.0).Or(Symbol('+').Value(1.0)).OptionalOrDefault(1).Then(sign => operand.Select(value => sign * value));

    private static Parser Power(Parser operand) =>
        operand.Then(value => Exponent.Select(power => ExpressionAlgebra.Power(value, power)).OptionalOrDefault(value));
}

using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace MimoRuntime.Configuration.Logs;

/// <summary>A cell's number under each decimal mark; NaN where it cannot be read that way. Only the likes of 1,234 read two ways.</summary>
internal readonly partial record struct NumberCell(double WithPoint, double WithComma)
{
    private static readonly SearchValues<char> PlainCharacters = SearchValues.Create("0123456789.,-+eE");

    public bool IsAmbiguous => Math.Abs(WithPoint - WithComma) > 0;

    /// <summary>The mark that the cell proves to be in use, if it does.</summary>
    public DecimalMark? Proves =>
        double.IsNaN(WithPoint) == double.IsNaN(WithComma) ? null : double.IsNaN(WithComma) ? DecimalMark.Point : DecimalMark.Comma;

    public static bool IsNumber(string cell) =>
        Parse(cell) is var number && !double.IsNaN(number.Under(DecimalMark.Point)) && cell.Any(char.IsDigit);

    public static NumberCell Parse(string cell)
    {
        var text = cell.AsSpan().ContainsAnyExcept(PlainCharacters) ? Undecorated(cell) : cell;
        return new(Read(text, '.', ',', GroupedByCommas()), Read(text, ',', '.', GroupedByPoints()));
    }

    /// <summary>The number, taking this mark only if the cell leaves the choice.</summary>
    public double Under(DecimalMark mark) => (Proves ?? mark) == DecimalMark.Point ? WithPoint : WithComma;

    private static double Read(string text, char mark, char group, Regex grouped)
    {
        if (text.Contains(group) && !grouped.IsMatch(text))
        {
            return double.NaN;
        }

        var plain = (text.Contains(group) ? text.Replace(group.ToString(), "") : text).Replace(mark, '.');

        // Historians write the largest float for "no value".
        return double.TryParse(plain, NumberStyles.Float | NumberStyles.AllowTrailingSign, CultureInfo.InvariantCulture, out var value)
            && Math.Abs(value) < 1e30 ? value : double.NaN;
    }

    private static string Undecorated(string cell)
    {
        var match = Decorated().Match(cell.Replace('\u2212', '-').Replace('\u2013', '-'));
        return match.Success
            ? (match.Groups["bracket"].Success ? "-" : "") + GroupingBlanks().Replace(match.Groups["number"].Value, "")
            : cell.ToUpperInvariant() switch { "ON" or "TRUE" => "1", "OFF" or "FALSE" => "0", _ => "" };
    }

    // A number with what spreadsheets put around it: ="…", a leading apostrophe, brackets for a minus, or a unit.
    [GeneratedRegex("""
        ^(?:=?"|')?(?<bracket>\()?(?<number>[-+]?(?:\d{1,3}(?:[\s'\u2019]\d{3})+|\d*)[.,\d]*\d\.?(?:[eE][-+]?\d+)?)(?(bracket)\))"?
        (?:\s*[%°\p{L}][%°/\p{L}²³]*)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Decorated();

    [GeneratedRegex(@"[\s'\u2019]")]
    private static partial Regex GroupingBlanks();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$")]
    private static partial Regex GroupedByCommas();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$")]
    private static partial Regex GroupedByPoints();
}

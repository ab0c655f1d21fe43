using System.Text.RegularExpressions;
using MimoRuntime.Models;
using nietras.SeparatedValues;

namespace MimoRuntime.Configuration.Logs;

/// <summary>One row of a log, with trimmed cells.</summary>
internal readonly record struct SheetRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>The number of cells up to the last that holds anything.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;
}

/// <summary>A log's text as rows of cells, parted into whatever stands above the data and the data itself.</summary>
internal sealed partial record Sheet(string Path, char Separator, SheetRow[] Preamble, SheetRow[] Data)
{
    private const int SampleSize = 40;

    /// <summary>Stands in, while the text is split, for a quotation mark that quotes nothing, as in <c>2" valve</c>.</summary>
    private const char LoneQuote = '\uE000';

    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    public static Sheet Parse(string path, string text)
    {
        var sample = string.Join('\n', Sample(text.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        var separator = Separators.MaxBy(candidate => ShareOfValues(Split(sample, candidate)));
        var rows = Split(text, separator);

        // The leftmost column that nearly always holds a value tells data from titles, names and units.
        var typical = Sample(rows).Where(row => row.Cells.Count(IsValue) >= 2).ToArray();
        var key = Enumerable.Range(0, typical.Select(row => row.Width).DefaultIfEmpty().Max())
            .FirstOrDefault(column => typical.Count(row => IsValue(row[column])) > 0.7 * typical.Length);
        var first = Array.FindIndex(rows, row => IsValue(row[key]) && row.Cells.Count(IsValue) >= 2);
        return first >= 0
            ? new(path, separator, rows[..first], rows[first..])
            : throw new BadInputException(
                $"{path}: no row holds numbers. A log has a row per time, with its columns parted by commas, semicolons, tabs or spaces.");
    }

    public BadInputException Fault(int line, string message) => new($"{Path}:{line}: {message}");

    private static bool IsValue(string cell) => NumberCell.IsNumber(cell) || Timestamp.Parse(cell) is not null;

    private static T[] Sample<T>(T[] all) => [.. all.Where((_, k) => k % (all.Length / SampleSize + 1) == 0)];

    private static double ShareOfValues(SheetRow[] rows) => rows.Sum(row =>
        row.Width < 2 ? 0 : (double)row.Cells.Count(IsValue) / row.Cells.Count(cell => cell.Length > 0));

    private static SheetRow[] Split(string text, char separator)
    {
        if (separator == ' ')
        {
            (text, separator) = (Blanks().Replace(text, match => match.Groups["kept"].Success ? match.Value : "\t"), '\t');
            text = text.Replace("\n\t", "\n").TrimStart('\t');
        }

        if (text.Contains('"'))
        {
            var edge = Regex.Escape(separator.ToString());
            var quotes = new Regex($"(?<=^|{edge}) *(?<cell>\"(?>[^\"]+|\"\")*\") *(?={edge}|$)|\"", RegexOptions.Multiline);
            text = quotes.Replace(text, match => match.Groups["cell"] is { Success: true } cell ? cell.Value : LoneQuote.ToString());
        }

        var rows = new List<SheetRow>();
        using var reader = Sep.New(separator).Reader(o => o with { HasHeader = false, Unescape = true, DisableColCountCheck = true })
            .FromText(text);
        foreach (var row in reader)
        {
            var cells = new string[row.ColCount];
            for (var k = 0; k < cells.Length; k++)
            {
                cells[k] = row[k].Span.Trim().Trim("\u200B\uFEFF").ToString().Replace(LoneQuote, '"');
            }

            rows.Add(new SheetRow(row.LineNumberFrom, cells));
        }

        return [.. rows.Where(row => row.Width > 0)];
    }

    // Spaces part the columns, except within quotes and within a timestamp.
    [GeneratedRegex("""(?<kept>"[^"\n]*"|\d[-/.]\d+ \d+:\d[\d:.,]*(?: [AP]M)?)|[ \t]+""")]
    private static partial Regex Blanks();
}

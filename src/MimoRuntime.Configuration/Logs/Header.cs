using System.Text;
using System.Text.RegularExpressions;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Logs;

/// <summary>The names and units of a log's columns, found among the rows above its data.</summary>
internal sealed partial class Header
{
    /// <summary>From the strictest: as written; without regard to case and spacing; without a unit in brackets as well.</summary>
    private static readonly Func<string, string>[] Readings = [name => name, Plain, name => Plain(Bracketed().Replace(name, ""))];

    private readonly Sheet sheet;
    private readonly string[] names;
    private readonly SheetRow[] unitRows;
    private readonly int width;

    public Header(Sheet sheet, IReadOnlyList<string> wanted)
    {
        this.sheet = sheet;
        var dataWidth = sheet.Data.CountBy(row => row.Width).MaxBy(pair => pair.Value).Key;
        var place = Enumerable.Range(0, sheet.Preamble.Length)
            .Select(k => (Place: k, Row: sheet.Preamble[k]))
            .Select(c => (c.Place, Filled: c.Row.Cells.Count(cell => cell.Length > 0),
                Known: wanted.Count(name => Matches(NamesIn(c.Row), name).Length > 0)))
            .Where(c => c.Known > 0 || c.Filled >= Math.Max(2, dataWidth - 1))
            .OrderByDescending(c => c.Known).ThenByDescending(c => c.Filled)
            .Select(c => c.Place).FirstOrDefault(-1);
        (names, unitRows) = place < 0 ? ([], []) : (NamesIn(sheet.Preamble[place]), sheet.Preamble[(place + 1)..]);
        width = Math.Max(names.Length, sheet.Data.Max(row => row.Width));
        RequireNoShift();
    }

    /// <summary>The place, from 0, of the column with this name or number.</summary>
    public int Find(string wanted) => Matches(names, wanted) switch
    {
        [var only] => only,
        [var first, var second, ..] => throw new BadInputException(
            $"{sheet.Path}: columns {first + 1} and {second + 1} are both named {Spelling.Quote(wanted)}. "
            + "Give the number of the one you mean."),
        _ when int.TryParse(wanted, out var number) => number >= 1 && number <= width
            ? number - 1
            : throw new BadInputException($"{sheet.Path}: there is no column {number}. The columns are numbered from 1 to {width}."),
        _ when names.Length == 0 => throw new BadInputException(
            $"{sheet.Path}: no header names a column {Spelling.Quote(wanted)}. Give the columns by number, from 1 to {width}."),
        _ => throw new BadInputException(
            $"{sheet.Path}: no column is named {Spelling.Quote(wanted)}. {Spelling.Suggest(wanted, names.Where(name => name.Length > 0))}"
            + (Ascii.IsValid(wanted) ? "" : " If the names look garbled, give the file's code page with --encoding.")),
    };

    /// <summary>A column's name, made unique by its number where it must be.</summary>
    public string Name(int column) => names.ElementAtOrDefault(column) switch
    {
        null or "" => $"column{column + 1}",
        var name => names.Count(name.Equals) > 1 ? $"{name} {column + 1}" : name,
    };

    /// <summary>The words that may give a column's unit: those of the unit rows, then those of its name from the last.</summary>
    public IEnumerable<string> UnitWords(int column) => unitRows.Select(row => row[column]).Append(names.ElementAtOrDefault(column) ?? "")
        .SelectMany(cell => Words().Matches(cell).Reverse().Select(word => word.Value));

    private static string[] NamesIn(SheetRow row) =>
        [.. row.Cells[..row.Width].Select(
            (cell, k) => (k == 0 && cell.Length > 1 ? cell.TrimStart('#', '%', ' ') : cell).ReplaceLineEndings(" "))];

    private static string Plain(string name) => string.Concat(name.Normalize().Where(c => !char.IsWhiteSpace(c))).ToUpperInvariant();

    private static int[] Matches(string[] names, string wanted) => Readings
        .Select(read => Enumerable.Range(0, names.Length)
            .Where(k => read(names[k]) == read(wanted.Trim()) && names[k].Length > 0).ToArray())
        .FirstOrDefault(found => found.Length > 0, []);

    [GeneratedRegex(@"[(\[][^()\[\]]*[)\]]\s*$")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+")]
    private static partial Regex Words();

    // A number cut in two by the separator moves every later cell into the wrong column.
    private void RequireNoShift()
    {
        var shifted = sheet.Data.FirstOrDefault(
            row => names.Length > 0 && row.Width > names.Length && NumberCell.IsNumber(row[row.Width - 1]));
        if (shifted.Cells is not null)
        {
            throw sheet.Fault(
                shifted.Line,
                $"the row has {shifted.Width} cells, but the header names {names.Length}. "
                + "Name every column; if the numbers have commas in them, save the log with semicolons or tabs between the columns.");
        }
    }
}

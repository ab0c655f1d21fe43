namespace MimoRuntime.Configuration.Logs;

/// <summary>
/// Reads columns of numbers. A cell such as 1,234 is settled by its own column, then by the rest of the file, or else by the user.
/// </summary>
internal sealed class NumberColumns(Sheet sheet, DecimalMark? asked)
{
    /// <summary>One value per row of data; NaN for <c>Bad</c>, an empty cell or any other word.</summary>
    public double[] Read(int column)
    {
        var cells = sheet.Data.Select(row => NumberCell.Parse(row[column])).ToArray();
        var doubtful = Array.FindIndex(cells, cell => cell.IsAmbiguous);
        var mark = doubtful < 0 ? DecimalMark.Point : asked ?? Proven(cells) ?? OfFile(sheet.Data[doubtful], column);
        return [.. cells.Select(cell => cell.Under(mark))];
    }

    private static DecimalMark? Proven(IEnumerable<NumberCell> cells) =>
        cells.Select(cell => cell.Proves).Where(mark => mark is not null).Distinct().ToArray() is [var only] ? only : null;

    private DecimalMark OfFile(SheetRow row, int column) =>
        Proven(sheet.Data.Take(1000).SelectMany(other => other.Cells.Select(NumberCell.Parse)))
        ?? (row[column].Contains(','), sheet.Separator == ';') switch
        {
            // Spreadsheets part columns by semicolons just where the comma marks decimals.
            (true, true) => DecimalMark.Comma,
            (false, false) => DecimalMark.Point,
            _ => throw sheet.Fault(
                row.Line,
                $"{Spelling.Quote(row[column])} could have decimals or thousands, and no other cell tells which. "
                + "Give the decimal mark with --decimal point or --decimal comma."),
        };
}

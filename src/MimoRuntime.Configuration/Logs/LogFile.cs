using System.Text;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Logs;

/// <summary>Reads a log as historians and spreadsheets save them. What the file leaves open is asked for, not guessed.</summary>
internal static class LogFile
{
    private const int MaxMegabytes = 512;

    public static LogTable Read(string path, LogRequest request) =>
        Parse(path, TextFile.Read(path, MaxMegabytes, request.Encoding is { } name ? CodePage(name) : null), request);

    public static LogTable Parse(string path, string text, LogRequest request)
    {
        var (sheet, notes) = (Sheet.Parse(path, text), new List<string>());
        var header = new Header(sheet, [.. request.Time, .. request.Values]);
        int[] timeColumns = [.. request.Time.Select(header.Find)], columns = [.. request.Values.Select(header.Find)];
        if (timeColumns.Concat(columns).CountBy(column => column).FirstOrDefault(pair => pair.Value > 1) is { Value: > 1 } twice)
        {
            throw new BadInputException(
                $"{path}: the column {Spelling.Quote(header.Name(twice.Key))} is given twice. Give each column once.");
        }

        var (unit, times) = TimeColumn.Read(sheet, header, timeColumns, request, notes);
        var instants = Instants(sheet, times, timeColumns[0], notes);
        var numbers = new NumberColumns(sheet, request.DecimalMark);
        return new LogTable(unit, [.. instants.Select(rows => times[rows[0]] - times[instants[0][0]])], [.. columns.Select(Column)], notes);

        LogColumn Column(int column)
        {
            var (name, cells) = (Spelling.Quote(header.Name(column)), numbers.Read(column));
            double[] values = [.. instants.Select(rows => cells[rows.LastOrDefault(row => double.IsFinite(cells[row]), rows[0])])];
            if (Array.FindIndex(values, double.IsNaN) is >= 0 and var first)
            {
                var (row, count) = (sheet.Data[instants[first][0]], values.Count(double.IsNaN));
                notes.Add(count < values.Length
                    ? $"{name} has no number in {count} of {values.Length} rows, first in line {row.Line}: {Spelling.Quote(row[column])}."
                    : throw sheet.Fault(
                        row.Line, $"{name} holds no numbers, only the likes of {Spelling.Quote(row[column])}. Choose another column."));
            }

            return new(header.Name(column), values);
        }
    }

    private static Encoding CodePage(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var number)
                ? Encoding.GetEncoding(number)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new BadInputException(
                $"{Spelling.Quote(name)} is no known code page. Give one like windows-1251, shift_jis or 850.", error);
        }
    }

    /// <summary>The rows of each distinct time, oldest first. Some historians write a row per tag, and some the newest row first.</summary>
    private static List<int[]> Instants(Sheet sheet, double[] times, int timeColumn, List<string> notes)
    {
        var rows = Enumerable.Range(0, times.Length).Where(row => double.IsFinite(times[row])).ToList();
        if (rows.Count < times.Length)
        {
            var (first, count) = (sheet.Data[Array.FindIndex(times, double.IsNaN)], times.Length - rows.Count);
            notes.Add(count < rows.Count
                ? $"{count} {(count == 1 ? "row has" : "rows have")} no time and {(count == 1 ? "is" : "are")} skipped, first line "
                    + $"{first.Line}."
                : throw sheet.Fault(first.Line, $"{Spelling.Quote(first[timeColumn])} is neither a number nor a timestamp. Check --time."));
        }

        if (rows.Zip(rows.Skip(1)).Sum(pair => Math.Sign(times[pair.Second] - times[pair.First])) < 0)
        {
            rows.Reverse();
        }

        var instants = new List<int[]>();
        for (int first = 0, end; first < rows.Count; first = end)
        {
            end = rows.FindIndex(first, row => times[row] != times[rows[first]]) is >= 0 and var next ? next : rows.Count;
            instants.Add([.. rows[first..end]]);
            if (end < rows.Count && times[rows[end]] < times[rows[first]])
            {
                var (row, before) = (sheet.Data[rows[end]], sheet.Data[rows[end - 1]]);
                throw sheet.Fault(
                    row.Line,
                    $"the time goes back, from {Spelling.Quote(before[timeColumn])} to {Spelling.Quote(row[timeColumn])}. "
                    + "Sort the rows by time or, if the clock was put back, export the log in UTC.");
            }
        }

        if (instants.Count < rows.Count)
        {
            notes.Add($"{rows.Count - instants.Count} of {rows.Count} rows repeat the time of the row before; "
                + "the last value of each time is used."
                + (instants.Count < rows.Count / 2 ? " If the times have lost their seconds, export the log again." : ""));
        }

        return instants;
    }
}

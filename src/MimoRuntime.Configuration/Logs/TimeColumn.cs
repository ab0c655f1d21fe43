using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Logs;

/// <summary>A log's times: one per row of data, from any origin, and NaN where the cell holds no time.</summary>
internal sealed record TimeColumn(TimeUnit Unit, double[] Times)
{
    public static TimeColumn Read(Sheet sheet, Header header, int[] columns, LogRequest request, ICollection<string> notes)
    {
        var cells = sheet.Data.Select(row => string.Join(' ', columns.Select(column => row[column])).Trim()).ToArray();
        var asked = request.TimeUnit is { } word
            ? SecondsIn(word) ?? throw new BadInputException($"{Spelling.Quote(word)} is not a unit of time. Use ms, s, min, h or d.")
            : (double?)null;
        var words = header.UnitWords(columns[^1]).ToArray();
        if (cells.Take(100).Count(cell => Timestamp.Parse(cell) is not null) > cells.Take(100).Count(NumberCell.IsNumber))
        {
            var stamps = cells.Select(cell => Timestamp.Parse(cell, minutesFirst: words is ["ss", "mm", not "hh", ..] or ["ss", "mm"]))
                .ToArray();
            return In(UnitFor(asked ?? 1), 1, new TimestampColumn(sheet, cells, stamps, notes).Seconds(request.DateOrder));
        }

        if (columns.Length > 1)
        {
            throw sheet.Fault(sheet.Data[0].Line, $"{Spelling.Quote(cells[0])} is not a date and a time of day. Give --time one column.");
        }

        var numbers = new NumberColumns(sheet, request.DecimalMark).Read(columns[0]);
        var written = words.Append(string.Concat(cells[0].Reverse().TakeWhile(char.IsLetter).Reverse())).Select(SecondsIn);
        var seconds = asked ?? written.FirstOrDefault(unit => unit is not null) ?? Unmarked(sheet, cells[0], numbers, notes);
        return In(UnitFor(seconds), seconds, numbers);
    }

    private static TimeColumn In(TimeUnit unit, double secondsEach, double[] counts) =>
        new(unit, [.. counts.Select(count => count * (secondsEach / unit.Seconds()))]);

    private static TimeUnit UnitFor(double seconds) =>
        Enum.GetValues<TimeUnit>().FirstOrDefault(unit => unit.Seconds() == seconds, TimeUnit.Second);

    private static double? SecondsIn(string word) =>
        TimeUnits.Find(word)?.Seconds() ?? (word.ToUpperInvariant() is "D" or "DAY" or "DAYS" ? Timestamp.Day : null);

    // Plain numbers are seconds, unless they look like one of the two other clocks that logs use.
    private static double Unmarked(Sheet sheet, string cell, double[] numbers, ICollection<string> notes)
    {
        var known = Array.FindAll(numbers, double.IsFinite);
        var step = known.Length > 1 ? Math.Abs(known[^1] - known[0]) / (known.Length - 1) : 1;
        var lookalike = known.FirstOrDefault() switch
        {
            > 3e4 and < 7e4 when step < 0.05 => "a spreadsheet's day number. Say which with --time-unit s or --time-unit d",
            > 1e11 => "milliseconds since 1970. Say which with --time-unit s or --time-unit ms",
            _ => null,
        };
        if (lookalike is not null)
        {
            throw sheet.Fault(sheet.Data[0].Line, $"the time {Spelling.Quote(cell)} could be seconds, or {lookalike}.");
        }

        notes.Add("The log gives no unit of time, so seconds are assumed; --time-unit sets another.");
        return 1;
    }
}

namespace MimoRuntime.Configuration.Logs;

/// <summary>Turns a column of timestamps into seconds. The order of day and month is taken from the dates, and never guessed.</summary>
internal sealed class TimestampColumn(Sheet sheet, string[] cells, Timestamp?[] stamps, ICollection<string> notes)
{
    /// <summary>One per row, from any origin; NaN where the cell is no timestamp.</summary>
    public double[] Seconds(DateOrder? asked)
    {
        var first = Array.FindIndex(stamps, stamp => stamp?.Date is not null);
        if (first < 0)
        {
            return Unwrapped();
        }

        DateOrder[] orders = asked is { } order ? [order] : stamps[first]!.Value.Order is { } shown ? [shown] : Enum.GetValues<DateOrder>();
        var readings = orders.Where(o => FirstImpossible(o) < 0).Select(o => Read(o, stamps[first]!.Value.DayNumber(o)!.Value)).ToList();
        if (readings.Count == 0)
        {
            var row = orders.Max(FirstImpossible);
            throw sheet.Fault(
                sheet.Data[row].Line,
                $"{Spelling.Quote(cells[row])} is no date "
                    + $"{(asked is null ? "in the order that the rows above have" : "in the order given")}. "
                + "Correct it, or check --date-order.");
        }

        // With years of two digits, the next day reads as the next year in the wrong order; no log of a test leaps so far.
        var plausible = readings.FindAll(seconds => LongestStep(seconds) < 300 * Timestamp.Day) is { Count: > 0 } near ? near : readings;
        if (plausible.Exists(seconds => !seconds.SequenceEqual(plausible[0])))
        {
            throw sheet.Fault(
                sheet.Data[first].Line,
                $"the date in {Spelling.Quote(cells[first])} is ambiguous: the day or the month could come first, and no other row tells. "
                + "Give the order with --date-order dmy, mdy or ymd.");
        }

        if (plausible.Count > 1)
        {
            notes.Add(
                $"The date in {Spelling.Quote(cells[first])} is ambiguous, but the times between the rows are the same in every order.");
        }

        return plausible[0];
    }

    private static double LongestStep(double[] seconds)
    {
        var known = Array.FindAll(seconds, double.IsFinite);
        return known.Zip(known.Skip(1), (a, b) => Math.Abs(b - a)).DefaultIfEmpty().Max();
    }

    private int FirstImpossible(DateOrder order) =>
        Array.FindIndex(stamps, stamp => stamp?.Date is not null && stamp.Value.DayNumber(order) is null);

    private double[] Read(DateOrder order, int firstDay) => [.. stamps.Select(stamp =>
        stamp?.Date is null ? double.NaN : (stamp.Value.DayNumber(order)!.Value - firstDay) * Timestamp.Day + stamp.Value.Seconds)];

    // A time of day alone starts again at midnight.
    private double[] Unwrapped()
    {
        var (seconds, last) = (new double[stamps.Length], double.NaN);
        for (var k = 0; k < seconds.Length; k++)
        {
            seconds[k] = stamps[k] is { } stamp
                ? last = stamp.Seconds + (double.IsNaN(last) ? 0 : stamp.Period * Math.Round((last - stamp.Seconds) / stamp.Period))
                : double.NaN;
        }

        return seconds;
    }
}

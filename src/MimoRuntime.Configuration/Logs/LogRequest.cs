using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Logs;

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Which columns to take from a log, and whatever the file itself cannot settle. A column is a name, or a number from 1.</summary>
/// <param name="Time">The time's column; or two, for a date and a time of day.</param>
/// <param name="Values">The columns of numbers.</param>
internal sealed record LogRequest(IReadOnlyList<string> Time, IReadOnlyList<string> Values)
{
    /// <summary>
    /// The unit of a time column of plain numbers, and of the result: ms, s, min, h, or d for a spreadsheet's day numbers.
    /// </summary>
    public string? TimeUnit { get; init; }

    public DateOrder? DateOrder { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The name or number of the code page of a file that is not Unicode.</summary>
    public string? Encoding { get; init; }
}

/// <param name="TimeUnit">The unit of <paramref name="Times"/>.</param>
/// <param name="Times">Rising from zero.</param>
/// <param name="Columns">In the order asked for.</param>
/// <param name="Notes">What was skipped or assumed, a sentence each.</param>
internal sealed record LogTable(TimeUnit TimeUnit, double[] Times, IReadOnlyList<LogColumn> Columns, IReadOnlyList<string> Notes);

/// <param name="Name">As in the header.</param>
/// <param name="Values">NaN where the cell holds no number.</param>
internal sealed record LogColumn(string Name, double[] Values);

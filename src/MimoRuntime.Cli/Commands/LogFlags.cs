using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Configuration.Logs;
using MimoRuntime.Design.Identification;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

/// <summary>The flags of <c>mimo identify</c> that say how to read a log, and what its columns are.</summary>
internal sealed class LogFlags
{
    /// <summary>In a list with an entry for each input, stands for an input that has none.</summary>
    private const string None = "-";

    private readonly Option<string> time =
        new("--time") { Description = "The time's column, by name or by number from 1; or DATE,TIME for two." };
    private readonly Option<string> period =
        new("--period") { Description = "For a log with no time column: the time between rows, as 2s." };
    private readonly Option<string> inputs = new("--inputs") { Description = "The actuators' columns or tags, parted by commas." };
    private readonly Option<string> outputs = new("--outputs") { Description = "The measurements' columns or tags, parted by commas." };
    private readonly Option<string> loads =
        new("--loads") { Description = "The measured disturbances' columns or tags, parted by commas." };
    private readonly Option<string> setpoints =
        new("--setpoints") { Description = "For a log taken in auto: the setpoint's column for each input, or - where it has none." };
    private readonly Option<bool> manual = new("--manual") { Description = "No controller moved the inputs, whatever the log looks like." };
    private readonly Option<string> before =
        new("--before") { Description = "For a step just before the first row: each input's value until then, or - where it had none." };
    private readonly Option<string> values =
        new("--value-column") { Description = "In a log with a column of tag names: the column of their values." };
    private readonly Option<string> sheet = new("--sheet") { Description = "In a workbook: the sheet, if several hold numbers." };
    private readonly Option<string> dates = new("--date-order") { Description = "For dates like 01/02/2026: dmy, mdy or ymd." };
    private readonly Option<string> mark = new("--decimal") { Description = "For numbers like 1,234: point or comma." };
    private readonly Option<string> encoding =
        new("--encoding") { Description = "The code page of a log that is not Unicode; by default windows-1252." };

    public Option[] Options => [time, period, inputs, outputs, loads, setpoints, manual, before, values, sheet, dates, mark, encoding];

    public static string[] List(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option)?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    /// <summary>The data, and what was skipped or assumed in reading them.</summary>
    public (PlantLog Log, IReadOnlyList<string> Notes) Read(ParseResult parsed, string path, string? unit, LogSpan span)
    {
        var (actuators, disturbances, measurements) = (List(parsed, inputs), List(parsed, loads), List(parsed, outputs));
        var rows = LogFile.Open(path, parsed.GetValue(encoding), parsed.GetValue(sheet));
        RequireColumns(parsed, rows);
        var targets = ForEachInput(parsed, setpoints, actuators.Length);
        string[] held = [.. actuators, .. disturbances, .. targets.OfType<string>()];
        var table = LogFile.Read(rows, new LogRequest(List(parsed, time), [.. held, .. measurements])
        {
            Held = held.Length,
            Period = Period(parsed),
            TimeUnit = unit,
            DateOrder = Choice<DateOrder>(parsed, dates),
            DecimalMark = Choice<DecimalMark>(parsed, mark),
            ValueColumn = parsed.GetValue(values),
            Span = span,
        });

        var signals = table.Columns.Select(column => new LoggedSignal(column.Name, column.Values) { Before = column.Before }).ToArray();
        var causes = actuators.Length + disturbances.Length;
        var levels = ForEachInput(parsed, before, actuators.Length);
        var modes = parsed.GetValue(manual) ? new LoopMode[table.Times.Length] : null;
        var moved = signals[..actuators.Length].Select((signal, j) => signal with
        {
            Before = levels[j] is { } level ? Number(level) : signal.Before,
            Setpoint = targets[j] is null ? null : signals[causes + targets[..j].Count(target => target is not null)].Values,
            Modes = modes,
        });
        var log =
            new PlantLog(table.TimeUnit, table.Times, [.. moved], signals[held.Length..]) { Loads = signals[actuators.Length..causes] };
        return (log, table.Notes);
    }

    private static T? Choice<T>(ParseResult parsed, Option<string> option)
        where T : struct, Enum => parsed.GetValue(option) is not { } word ? null
        : Enum.GetNames<T>().Contains(word, StringComparer.OrdinalIgnoreCase) ? Enum.Parse<T>(word, ignoreCase: true)
        : throw new BadInputException($"{option.Name} takes {string.Join(" or ", Enum.GetNames<T>()).ToLowerInvariant()}, not \"{word}\".");

    private static double Number(string text) => double.TryParse(text, out var number) && double.IsFinite(number)
        ? number
        : throw new BadInputException($"--before: {Spelling.Quote(text)} is no number. Write a value for each input, as 0,40.5.");

    private static string?[] ForEachInput(ParseResult parsed, Option<string> option, int count) => List(parsed, option) switch
    {
        [] => new string?[count],
        var entries when entries.Length == count => [.. entries.Select(entry => entry == None ? null : entry)],
        var entries => throw new BadInputException(
            $"{option.Name} has {entries.Length} entries for {count} input(s). Give one for each input, in their order, or {None} for "
            + "none."),
    };

    private TimeSpan? Period(ParseResult parsed)
    {
        if (parsed.GetValue(period) is not { } text)
        {
            return null;
        }

        if (parsed.GetValue(time) is not null)
        {
            throw new BadInputException("--period is for a log with no time column. Give either it or --time.");
        }

        return FlagValue.Read(
            period, () => Durations.Parse(text) is { Ticks: > 0 } between ? between : throw new BadInputException("it must be above 0."));
    }

    private void RequireColumns(ParseResult parsed, Sheet rows)
    {
        Option<string>[] needed = parsed.GetValue(period) is null ? [time, inputs, outputs] : [inputs, outputs];
        var missing = needed.Where(option => List(parsed, option).Length == 0)
            .Select(option => option == time ? "--time (or --period)" : option.Name);
        if (missing.Any())
        {
            throw new BadInputException(
                $"A log needs {string.Join(", ", missing)}, with names from its header or numbers from 1.\n{LogListing.Of(rows)}");
        }
    }
}

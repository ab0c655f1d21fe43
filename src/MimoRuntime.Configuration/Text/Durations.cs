using MimoRuntime.Models;

namespace MimoRuntime.Configuration;

/// <summary>Reads and writes durations and rates. A message gives the cause, and the caller adds the place.</summary>
internal static class Durations
{
    public const double LongestSeconds = 100 * 366 * 86400.0;

    private static readonly (string Symbol, long Ticks)[] Units =
        [("d", TimeSpan.TicksPerDay), ("h", TimeSpan.TicksPerHour), ("min", TimeSpan.TicksPerMinute), ("s", TimeSpan.TicksPerSecond)];

    /// <summary>Reads <c>200 ms</c>, <c>5s</c>, <c>5 sec</c>, <c>1.5 min</c>, <c>2 h</c> or <c>90 d</c>.</summary>
    /// <param name="text">A duration that is not negative.</param>
    /// <param name="bare">The unit of a number that has none; without it only zero may go bare.</param>
    public static TimeSpan Parse(string text, TimeUnit? bare = null)
    {
        var trimmed = text.Trim().TrimEnd('.');
        var unit = new string([.. trimmed.Reverse().TakeWhile(char.IsLetter).Reverse()]);
        var number = trimmed[..^unit.Length].TrimEnd();
        if (number.Length == 0 || number.Any(c => c == ':' || (char.IsLetter(c) && c is not ('e' or 'E'))))
        {
            throw new BadInputException(
                $"{Spelling.Quote(text)} is not a duration. Write one number and its unit, like 200 ms or 1.5 min.");
        }

        var count = Numbers.Parse(number);
        if (unit.Length == 0 && bare is null && count != 0)
        {
            throw new BadInputException($"{Spelling.Quote(text)} has no unit. Add ms, s, min or h, as in \"{number} s\".");
        }

        var seconds = count * (unit.Length == 0 ? bare?.Seconds() ?? 1 : SecondsIn(unit, text));
        return seconds is >= 0 and <= LongestSeconds
            ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond))
            : throw new BadInputException($"{Spelling.Quote(text)} is out of range. Give a duration from zero to 100 years.");
    }

    /// <summary>Reads <c>0.1/s</c> or <c>2/min</c>, and gives it per second.</summary>
    public static double ParseRate(string text) => text.Replace(" per ", "/").Split('/') is [var amount, var unit]
        ? Numbers.Parse(amount) / SecondsIn(unit.Trim(), text)
        : throw new BadInputException($"{Spelling.Quote(text)} is not a rate. Write engineering units per time, like 0.1/s or 2/min.");

    /// <summary>In the largest unit that gives a whole number, in a form that <see cref="Parse"/> reads.</summary>
    public static string Write(TimeSpan duration) => duration == TimeSpan.Zero
        ? "0 s"
        : Units.Where(unit => duration.Ticks % unit.Ticks == 0)
            .Select(unit => $"{duration.Ticks / unit.Ticks} {unit.Symbol}").FirstOrDefault()
            ?? (duration.TotalSeconds > 1 ? $"{duration.TotalSeconds} s" : $"{duration.TotalMilliseconds} ms");

    private static double SecondsIn(string unit, string text) => TimeUnits.Find(unit)?.Seconds() ?? unit.ToLowerInvariant() switch
    {
        "us" or "\u00B5s" or "\u03BCs" => 1e-6,
        "d" or "day" or "days" => 86400,
        "m" => throw new BadInputException($"in {Spelling.Quote(text)}, \"m\" could mean minutes or milliseconds. Write min or ms."),
        _ => throw new BadInputException($"in {Spelling.Quote(text)}, {Spelling.Quote(unit)} is not a unit of time. Use ms, s, min or h."),
    };
}

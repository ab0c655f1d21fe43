using System.Globalization;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Station.History;

/// <summary>A part of history; by default all of it.</summary>
/// <param name="From">The earliest wall time.</param>
/// <param name="To">The latest wall time.</param>
/// <param name="Last">Only this much plant time, up to the newest sample within the other two.</param>
internal sealed record HistorySpan(DateTimeOffset? From = null, DateTimeOffset? To = null, TimeSpan? Last = null)
{
    private static readonly string[] Formats =
        ["yyyy-MM-ddK", .. from t in new[] { "'T'", " " } from time in new[] { "HH:mm", "HH:mm:ss.FFFFFFF" }
            select $"yyyy-MM-dd{t}{time}K"];

    public long FromMs => From?.ToUnixTimeMilliseconds() ?? long.MinValue;

    public long ToMs => To?.ToUnixTimeMilliseconds() ?? long.MaxValue;

    /// <summary>A time is ISO 8601, local unless it names a zone, or a duration that counts back from <paramref name="now"/>.</summary>
    public static HistorySpan Parse(string? from, string? to, DateTimeOffset now, string? last = null)
    {
        var span = new HistorySpan(
            Time("from", from, now),
            Time("to", to, now),
            last is null ? null : Duration(last)
                ?? throw new BadInputException($"last: \"{last}\" is no duration. Write it as 90min or 2h."));
        return span.From > span.To ? throw new BadInputException($"from: {from} lies after {to}. Swap the two.") : span;
    }

    private static DateTimeOffset? Time(string name, string? text, DateTimeOffset now)
    {
        if (text is null)
        {
            return null;
        }

        return DateTimeOffset.TryParseExact(
            text.Trim(), Formats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeLocal, out var time) ? time
            : Duration(text) is { } ago ? (ago < now - DateTimeOffset.UnixEpoch ? now - ago : DateTimeOffset.UnixEpoch)
            : throw new BadInputException($"{name}: \"{text}\" is no time. Write it as 2026-03-14T08:30, or as 2h for two hours ago.");
    }

    private static TimeSpan? Duration(string text)
    {
        try
        {
            return Durations.Parse(text);
        }
        catch (BadInputException)
        {
            return null;
        }
    }
}

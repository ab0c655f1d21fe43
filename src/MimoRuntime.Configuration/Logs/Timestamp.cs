using System.Globalization;
using System.Text.RegularExpressions;

namespace MimoRuntime.Configuration.Logs;

/// <summary>A date, a time of day, or both, with the date's three numbers still in the order in which they were written.</summary>
/// <param name="Date">Null for a time alone.</param>
/// <param name="Order">The date's order if its form shows it, by a year of four digits in front or by a month's name.</param>
/// <param name="Seconds">Since midnight, less any offset from UTC.</param>
/// <param name="Period">After how many seconds a time alone starts again: an hour for mm:ss.f, otherwise a day.</param>
internal readonly partial record struct Timestamp((int First, int Second, int Third)? Date, DateOrder? Order, double Seconds, double Period)
{
    public const double Day = 86400;

    /// <param name="cell">The text.</param>
    /// <param name="minutesFirst">Reads 12:34 as minutes and seconds, not as hours and minutes.</param>
    public static Timestamp? Parse(string cell, bool minutesFirst = false)
    {
        var clock = Clock().Match(cell);
        var rest = (clock.Success ? cell.Remove(clock.Index, clock.Length) : cell).Trim(' ', ',', 'T', '_', '\'', '\u00A0');
        var (seconds, period) = clock.Success ? SecondsOf(clock, minutesFirst && rest.Length == 0) : (0, Day);
        if (rest.Length == 0)
        {
            return clock.Success ? new Timestamp(null, null, seconds, period) : null;
        }

        if ((NumericDate().Match(rest) is { Success: true } parted ? parted : clock.Success ? CompactDate().Match(rest) : Match.Empty)
            is { Success: true } date)
        {
            var numbers = (Number(date, "first"), Number(date, "second"), Number(date, "third"));
            return new Timestamp(numbers, date.Groups["first"].Length == 4 ? DateOrder.Ymd : null, seconds, Day);
        }

        return rest.Any(char.IsLetter) && rest.Count(char.IsDigit) > 2
            && DateTime.TryParse(rest, CultureInfo.InvariantCulture, DateTimeStyles.None, out var named)
            ? new Timestamp((named.Year, named.Month, named.Day), DateOrder.Ymd, seconds, Day)
            : null;
    }

    /// <summary>The day's number if the date is read in this order; null if there is no such date.</summary>
    public int? DayNumber(DateOrder order)
    {
        var (first, second, third) = Date!.Value;
        var (year, month, day) = (Order ?? order) switch
        {
            DateOrder.Dmy => (third, second, first),
            DateOrder.Mdy => (third, first, second),
            _ => (first, second, third),
        };
        year = year < 100 ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(year) : year;
        return month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber
            : null;
    }

    private static int Number(Match match, string group) => match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan) : 0;

    private static (double Seconds, double Period) SecondsOf(Match clock, bool minutesFirst)
    {
        var fraction = clock.Groups["fraction"].Success ? double.Parse("0." + clock.Groups["fraction"].Value) : 0;
        if (!clock.Groups["second"].Success && (minutesFirst || clock.Groups["fraction"].Success))
        {
            return (60.0 * Number(clock, "hour") + Number(clock, "minute") + fraction, 3600);
        }

        var hour = clock.Groups["half"].Value.ToUpperInvariant() switch
        {
            "A" => Number(clock, "hour") % 12,
            "P" => Number(clock, "hour") % 12 + 12,
            _ => Number(clock, "hour"),
        };
        var offset = (clock.Groups["sign"].Value == "-" ? -1 : 1) * (60 * Number(clock, "zoneHour") + Number(clock, "zoneMinute"));
        return (3600.0 * hour + 60 * (Number(clock, "minute") - offset) + Number(clock, "second") + fraction, Day);
    }

    [GeneratedRegex("""
        (?<hour>[0-9]{1,4}):(?<minute>[0-5][0-9])(?::(?<second>[0-6][0-9]))?(?:[.,:](?<fraction>[0-9]+))?
        (?:\s*(?<half>[AaPp])\.?[Mm]\.?)?(?:\s*(?:Z|UTC|GMT))?(?:\s*(?<sign>[-+])(?<zoneHour>[0-9]{2}):?(?<zoneMinute>[0-9]{2})?)?
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Clock();

    [GeneratedRegex(@"^(?<first>[0-9]{1,2}|[0-9]{4})([-/.]) ?(?<second>[0-9]{1,2})\1 ?(?<third>[0-9]{1,2}|[0-9]{4})\.?$")]
    private static partial Regex NumericDate();

    [GeneratedRegex("^(?<first>[0-9]{4})(?<second>[0-9]{2})(?<third>[0-9]{2})$")]
    private static partial Regex CompactDate();
}

namespace MimoRuntime.Models;

/// <summary>The unit of every time in a model or controller, and the reciprocal unit of its <c>s</c>.</summary>
public enum TimeUnit
{
    /// <summary><c>ms</c></summary>
    Millisecond,

    /// <summary><c>s</c></summary>
    Second,

    /// <summary><c>min</c></summary>
    Minute,

    /// <summary><c>h</c></summary>
    Hour,
}

/// <summary>Conversions for <see cref="TimeUnit"/>.</summary>
public static class TimeUnits
{
    /// <summary>The unit's length in seconds.</summary>
    public static double Seconds(this TimeUnit unit) => unit switch
    {
        TimeUnit.Millisecond => 0.001,
        TimeUnit.Second => 1,
        TimeUnit.Minute => 60,
        _ => 3600,
    };

    /// <summary>The unit as files spell it.</summary>
    public static string Symbol(this TimeUnit unit) => unit switch
    {
        TimeUnit.Millisecond => "ms",
        TimeUnit.Second => "s",
        TimeUnit.Minute => "min",
        _ => "h",
    };

    /// <summary>A duration as a number of this unit.</summary>
    public static double Count(this TimeUnit unit, TimeSpan duration) => duration.TotalSeconds / unit.Seconds();

    /// <summary>A number of this unit as a duration.</summary>
    public static TimeSpan Duration(this TimeUnit unit, double count) => TimeSpan.FromSeconds(count * unit.Seconds());

    /// <summary>Reads a symbol or a usual name, such as <c>s</c>, <c>sec</c> or <c>seconds</c>. A lone <c>m</c> is ambiguous.</summary>
    internal static TimeUnit? Find(string text) => text.Trim().ToLowerInvariant() switch
    {
        "ms" or "msec" or "millisecond" or "milliseconds" => TimeUnit.Millisecond,
        "s" or "sec" or "secs" or "second" or "seconds" => TimeUnit.Second,
        "min" or "mins" or "minute" or "minutes" => TimeUnit.Minute,
        "h" or "hr" or "hrs" or "hour" or "hours" => TimeUnit.Hour,
        _ => null,
    };
}

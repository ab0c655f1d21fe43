using System.Diagnostics;

namespace MimoRuntime.Engine;

/// <summary>Time that never jumps. On Linux it is CLOCK_MONOTONIC itself, so it can be slept on.</summary>
internal static class MonotonicClock
{
    public static long NowNs => OperatingSystem.IsLinux()
        ? Stopwatch.GetTimestamp()
        : (long)((Int128)Stopwatch.GetTimestamp() * 1_000_000_000 / Stopwatch.Frequency);
}

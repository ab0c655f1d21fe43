namespace MimoRuntime.Engine;

/// <summary>When the next scan is due.</summary>
internal static class ScanSchedule
{
    // A sped-up scan makes up for at most this much lost time; beyond it, plant time just runs slower.
    private const long CatchUpNs = 50_000_000;

    /// <summary>
    /// The next scan is the first on the original grid that has not passed: an overrun skips, and keeps phase. A sped-up scan carries the
    /// simulator's clock with it, so it never skips.
    /// </summary>
    public static (long Tick, long DueNs) Next(long tick, long dueNs, long nowNs, long periodNs, bool mayCatchUp)
    {
        if (mayCatchUp)
        {
            return (tick + 1, Math.Max(dueNs + periodNs, nowNs - CatchUpNs));
        }

        var periods = Math.Max(0, nowNs - dueNs) / periodNs + 1;
        return (tick + periods, dueNs + periods * periodNs);
    }
}

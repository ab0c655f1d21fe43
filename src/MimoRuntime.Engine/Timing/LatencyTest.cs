using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>How late this PC woke a thread that sleeps as the scan does.</summary>
/// <param name="Count">The number of wake-ups.</param>
/// <param name="LatenessUs">How late they came.</param>
/// <param name="Histogram">The number of wake-ups per band of lateness, from the first band that has any to the last.</param>
/// <param name="Refusal">What the system did not grant the thread, if anything.</param>
internal sealed record LatencyResult(long Count, Percentiles LatenessUs, IReadOnlyList<HistogramBand> Histogram, string? Refusal)
{
    // A scan waits for its devices for most of its period, and an hour holds worse moments than a minute does.
    private const double WorstShareOfScan = 0.25;

    private static readonly double[] UsualScansMs = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000];

    /// <summary>The shortest usual scan period of which the worst lateness takes at most a quarter.</summary>
    public double ShortestScanMs => ScanFor(LatenessUs.Max);

    /// <summary>The same for all but one wake-up in a thousand, for a plant that does not mind a skipped scan now and then.</summary>
    public double MostlyHeldScanMs => ScanFor(LatenessUs.P999);

    private static double ScanFor(double latenessUs) =>
        UsualScansMs.FirstOrDefault(
            scan => latenessUs / 1000 <= WorstShareOfScan * scan, Math.Ceiling(latenessUs / 1000 / WorstShareOfScan));
}

/// <summary>Wakes a thread on absolute deadlines, with the scan's own sleeper and scheduling, and does nothing else.</summary>
internal static class LatencyTest
{
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(1);

    /// <summary>When cancelled, it returns what it has measured so far.</summary>
    public static LatencyResult Run(TimeSpan duration, RealTimeSettings settings, CancellationToken cancel)
    {
        var (lateness, refusal) = (new TimeHistogram(), (string?)null);
        var thread = new Thread(() =>
        {
            refusal = RealTimeScheduling.Enter(settings);
            Measure(lateness, (long)duration.TotalNanoseconds, cancel);
        });
        using (ProcessorWakefulness.Request(Period))
        {
            thread.Start();
            thread.Join();
        }

        var bands = lateness.BandCounts.ToArray().Select((count, band) => new HistogramBand(TimeHistogram.BandEdgesUs[band], count));
        HistogramBand[] used = [.. bands.SkipWhile(band => band.Count == 0).Reverse().SkipWhile(band => band.Count == 0).Reverse()];
        return new LatencyResult(used.Sum(band => band.Count), lateness.PercentilesUs, used, refusal);
    }

    private static void Measure(TimeHistogram lateness, long durationNs, CancellationToken cancel)
    {
        using var sleeper = new DeadlineSleeper();
        var periodNs = (long)Period.TotalNanoseconds;

        // One round that does not count, to compile what the others use.
        sleeper.SleepUntil(MonotonicClock.NowNs);
        new TimeHistogram().Record(ScanSchedule.Next(0, 0, 0, periodNs, mayCatchUp: false).Tick);

        var dueNs = MonotonicClock.NowNs + periodNs;
        for (var endNs = dueNs + durationNs; dueNs < endNs && !cancel.IsCancellationRequested;)
        {
            sleeper.SleepUntil(dueNs);
            var wokeNs = MonotonicClock.NowNs;
            lateness.Record(wokeNs - dueNs);
            dueNs = ScanSchedule.Next(0, dueNs, wokeNs, periodNs, mayCatchUp: false).DueNs;
        }
    }
}

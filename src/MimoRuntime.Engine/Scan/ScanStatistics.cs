using HdrHistogram;

namespace MimoRuntime.Engine;

/// <summary>How the scan has kept time. The scan thread writes; any thread may read.</summary>
internal sealed class ScanStatistics
{
    public long Count { get; set; }

    public long Overruns { get; set; }

    public long AllocatedBytes { get; set; }

    /// <summary>On the scan's thread, from its first scan on. <see cref="ScanWarmUp"/> is there to keep this at zero.</summary>
    public long CompiledMethods { get; set; }

    public bool RealTime { get; set; }

    /// <summary>The process's garbage collections before the first scan.</summary>
    public int EarlierCollections { get; set; }

    public TimeHistogram Lateness { get; } = new();

    public TimeHistogram Duration { get; } = new();
}

/// <summary>Times from 0.1 µs to a minute, to two digits. Neither recording nor reading allocates.</summary>
internal sealed class TimeHistogram
{
    private const long NsPerUnit = 100, LongestUnits = 600_000_000;
    private const double UsPerUnit = NsPerUnit / 1000.0;

    private readonly LongHistogram histogram = new(LongestUnits, 2);
    private readonly long[] bandCounts = new long[BandEdgesUs.Length];
    private long longestNs;

    /// <summary>The upper ends of the coarse bands; the last takes all the rest.</summary>
    public static ReadOnlySpan<int> BandEdgesUs =>
        [10, 20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 1_000_000, 60_000_000];

    public ReadOnlySpan<long> BandCounts => bandCounts;

    public Percentiles PercentilesUs => histogram.TotalCount == 0 ? default : new(At(50), At(99), At(99.9), longestNs / 1000.0);

    public void Record(long ns)
    {
        longestNs = Math.Max(longestNs, ns);
        histogram.RecordValue(Math.Clamp(ns / NsPerUnit, 0, LongestUnits));
        var band = 0;
        while (band < bandCounts.Length - 1 && ns > BandEdgesUs[band] * 1000L)
        {
            band++;
        }

        bandCounts[band]++;
    }

    private double At(double percentile) =>
        Math.Min(Math.Round(histogram.GetValueAtPercentile(percentile) * UsPerUnit, 1), longestNs / 1000.0);
}

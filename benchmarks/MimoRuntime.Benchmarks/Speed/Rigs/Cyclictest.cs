using MimoRuntime.Engine;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>The floor under any program's wake-up lateness on this machine.</summary>
internal static class Cyclictest
{
    private const int HistogramUs = 50_000;

    /// <summary>One thread at 1 ms, at the scan's default priority and with locked memory.</summary>
    public static Percentiles Run(TimeSpan duration)
    {
        var output = Child.Run("cyclictest", "-q", "-m", "-p", 80, "-i", 1000, "-h", HistogramUs, "-l", (long)duration.TotalMilliseconds);
        var histogram = new TimeHistogram();
        foreach (var cells in output.Split('\n').Where(line => line.Length > 0 && char.IsDigit(line[0])).Select(line => line.Split()))
        {
            for (var count = long.Parse(cells[1]); count > 0; count--)
            {
                // It rounds down to microseconds, so a band's middle is the fair value.
                histogram.Record(1000 * long.Parse(cells[0]) + 500);
            }
        }

        return histogram.PercentilesUs;
    }
}

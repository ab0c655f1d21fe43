using MimoRuntime.Engine;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>The floor under any program's wake-up lateness on this machine.</summary>
internal static class Cyclictest
{
    private const int HistogramUs = 50_000;

    /// <summary>The lateness of each wake-up of one thread, at the scan's default priority and with locked memory.</summary>
    public static List<double> LatenessUs(TimeSpan duration, int periodUs)
    {
        var wakeUps = (long)duration.TotalMicroseconds / periodUs;
        var output = Child.Run("cyclictest", "-q", "-m", "-p", 80, "-i", periodUs, "-h", HistogramUs, "-l", wakeUps);
        var times = new List<double>();
        foreach (var cells in output.Split('\n').Where(line => line.Length > 0 && char.IsDigit(line[0])).Select(line => line.Split()))
        {
            // It rounds down to microseconds, so a band's middle is the fair value.
            times.AddRange(Enumerable.Repeat(int.Parse(cells[0]) + 0.5, int.Parse(cells[1])));
        }

        return times;
    }

    /// <summary>At 1 ms, rounded as the engine rounds its own.</summary>
    public static Percentiles Run(TimeSpan duration)
    {
        var histogram = new TimeHistogram();
        foreach (var lateUs in LatenessUs(duration, periodUs: 1000))
        {
            histogram.Record((long)(1000 * lateUs));
        }

        return histogram.PercentilesUs;
    }
}

using System.Diagnostics;
using MimoRuntime.Benchmarks.Speed;

namespace MimoRuntime.Benchmarks.Tuning;

internal sealed class LongLogs : IBenchmark
{
    public string Name => "identify";

    public string Summary => "How long mimo identify takes for a noisy 2×2 log of 100,000 rows, and for a tenth of that.";

    public void Run(Report report)
    {
        using var folder = new ScratchFolder();
        var rows = report.Brief ? 10_000 : 100_000;
        var (longer, shorter) = (Write(folder, rows), Write(folder, rows / 10));
        var seconds = Rounds.Alternate(3, () => Identify(longer), () => Identify(shorter)).Medians(time => time.TotalSeconds);
        report.Target($"Identify {rows:N0} rows", $"{seconds.Ours:F1} s", "", "30 s", seconds.Ours <= 30);
        report.Ratio("Against a tenth of the rows", seconds, "s", $"{rows / 10:N0} rows", 12);
    }

    private static string Write(ScratchFolder folder, int rows)
    {
        var log = new SteppedLog(rows, seed: 1, jitter: 0.2);
        double[] a = log.Input(), b = log.Input();
        var first = log.Output(0.2, log.Response(a, 2, 30, 7.3), log.Response(b, -0.8, 45, 2.6, secondLag: 12));
        var second = log.Output(0.2, log.Response(a, 0.7, 60, 20), log.Response(b, 1.5, 25, 4));
        var lines = log.Times.Select((time, k) => $"{time:F3},{a[k]:F4},{b[k]:F4},{first[k]:F4},{second[k]:F4}");
        return folder.Write($"{rows}.csv", string.Join('\n', lines));
    }

    private static TimeSpan Identify(string path)
    {
        var start = Stopwatch.GetTimestamp();
        using var mimo = Child.Mimo("identify", path, "--time", "1", "--inputs", "2,3", "--outputs", "4,5");
        mimo.Output();
        return Stopwatch.GetElapsedTime(start);
    }
}

using MathNet.Numerics.Statistics;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class WakeUpBenchmark : IBenchmark
{
    public string Name => "speed/wake-up";

    public string Summary => "Lateness of a 20-loop strategy at 1 ms beside cyclictest, under a busy station and a reload each second.";

    public void Run(Report report)
    {
        var (rounds, duration) = report.Brief ? (1, TimeSpan.FromSeconds(5)) : (5, TimeSpan.FromSeconds(15));
        using var workshop = new Workshop();
        using var device = workshop.StartDevices();

        // For the baseline an engine with a slow scan keeps the station and the reloads going.
        var loaded = Rounds.Alternate(
            rounds,
            () => Loaded(workshop, "1 ms", engine => LatenessAfter(duration, engine)),
            () => Loaded(workshop, "100 ms", _ => Cyclictest.Run(duration)));
        const string What = "Lateness at 1 ms: 20 loops, a busy station, a reload each second";
        report.Ratio($"{What}; p50", loaded.Medians(round => round.Lateness.P50), "µs", "cyclictest", 1.1);
        report.Ratio("The same, p99", loaded.Medians(round => round.Lateness.P99), "µs", "cyclictest", 1.2);
        report.Table(
            ["Lateness at 1 ms, µs", "p50", "p99", "p99.9", "Worst of all rounds", "Reloads", "Answers of the station"],
            [Row("MimoRuntime", loaded.Ours), Row("cyclictest", loaded.Baseline)]);
        ScanStatus[] scans = [.. loaded.Ours.Select(round => round.Scan)];
        report.Line(
            $"Those rounds ran {scans.Sum(scan => scan.Count):N0} scans, and skipped {scans.Sum(scan => scan.Overruns)}, with "
            + $"{scans.Sum(scan => scan.Collections)} collections. A scan took {scans.Select(scan => scan.DurationUs.P50).Median():F0} µs. "
            + $"The scans allocated {scans.Sum(scan => scan.AllocatedBytes)} bytes, and compiled "
            + $"{scans.Sum(scan => scan.CompiledMethods)} methods.");
    }

    private static string[] Row(string name, IReadOnlyList<Round> rounds) =>
    [
        name,
        $"{rounds.Select(round => round.Lateness.P50).Median():F0}",
        $"{rounds.Select(round => round.Lateness.P99).Median():F0}",
        $"{rounds.Select(round => round.Lateness.P999).Median():F0}",
        $"{rounds.Max(round => round.Lateness.Max):F0}",
        $"{rounds.Sum(round => round.Reloads)}",
        $"{rounds.Sum(round => round.Answers)}",
    ];

    private static Percentiles LatenessAfter(TimeSpan duration, LiveEngine engine)
    {
        Thread.Sleep(duration);
        return engine.Scan.LatenessUs;
    }

    private static Round Loaded(Workshop workshop, string scan, Func<LiveEngine, Percentiles> measure)
    {
        var settings = TwentyLoops.Configure(workshop, scan);
        using var engine = new LiveEngine(settings);

        // The engine's own figures count from its start, so the baseline's must include the station's start too.
        var measuring = Task.Factory.StartNew(() => measure(engine), TaskCreationOptions.LongRunning);
        using var load = new StationLoad(settings, engine);
        using var reloads = new ReloadLoad(settings);
        var lateness = measuring.GetAwaiter().GetResult();
        var status = engine.Runtime.Status();
        var loops = status.Plants.Values.SelectMany(plant => plant.Measurements.Values);
        return loops.All(loop => loop.Mode is ActualMode.Auto or ActualMode.Cascade)
            ? new Round(lateness, status.Scan, reloads.Count, load.CountAnswers())
            : throw new JobFailedException("Not every loop was running.");
    }

    private sealed record Round(Percentiles Lateness, ScanStatus Scan, int Reloads, int Answers);
}

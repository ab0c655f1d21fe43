using MathNet.Numerics.Statistics;
using MimoRuntime.Engine;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class WakeUpBenchmark : IBenchmark
{
    public string Name => "speed/wake-up";

    public string Summary => "Lateness of a 1 ms scan with Modbus I/O beside cyclictest, on an idle machine and under a busy station.";

    public void Run(Report report)
    {
        var (rounds, duration) = report.Brief ? (1, TimeSpan.FromSeconds(5)) : (5, TimeSpan.FromSeconds(15));
        using var workshop = new Workshop();
        using var device = workshop.StartDevices();
        List<double> reactionsUs = [];
        var idle = Rounds.Alternate(rounds, () => Idle(workshop, device, duration, reactionsUs), () => Cyclictest.Run(duration));
        report.Ratio("Wake-up lateness at 1 ms, idle, p50", idle.Medians(times => times.P50), "µs", "cyclictest", 1.2);
        report.Ratio("Wake-up lateness at 1 ms, idle, p99", idle.Medians(times => times.P99), "µs", "cyclictest", 1.5);

        // For the baseline an engine with a slow scan keeps the station alive.
        var loaded = Rounds.Alternate(
            rounds,
            () => Loaded(workshop, "1 ms", engine => LatenessAfter(duration, engine)),
            () => Loaded(workshop, "100 ms", _ => Cyclictest.Run(duration)));
        report.Ratio("The same with 20 pages and `optimal`, p99", loaded.Medians(times => times.P99), "µs", "cyclictest", 1.5);

        report.Table(
            ["Lateness at 1 ms, µs", "p50", "p99", "p99.9", "worst of all rounds"],
            [Row("idle", idle.Ours), Row("idle, cyclictest", idle.Baseline),
            Row("loaded", loaded.Ours), Row("loaded, cyclictest", loaded.Baseline)]);
        report.Line($"From a device's answer with the inputs until it has the outputs: {reactionsUs.Median():F0} µs.");
    }

    private static string[] Row(string name, IReadOnlyList<Percentiles> rounds) =>
    [
        name,
        $"{rounds.Select(times => times.P50).Median():F0}",
        $"{rounds.Select(times => times.P99).Median():F0}",
        $"{rounds.Select(times => times.P999).Median():F0}",
        $"{rounds.Max(times => times.Max):F0}",
    ];

    private static Percentiles LatenessAfter(TimeSpan duration, LiveEngine engine)
    {
        Thread.Sleep(duration);
        return engine.Scan.LatenessUs;
    }

    private static Percentiles Idle(Workshop workshop, Child device, TimeSpan duration, List<double> reactionsUs)
    {
        using var engine = new LiveEngine(workshop.Columns("1 ms"));
        var lateness = LatenessAfter(duration, engine);
        device.Process.StandardInput.WriteLine();
        reactionsUs.Add(double.Parse(device.ReadLine()));
        return lateness;
    }

    private static Percentiles Loaded(Workshop workshop, string scan, Func<LiveEngine, Percentiles> measure)
    {
        var settings = workshop.Columns(scan, served: true);
        using var engine = new LiveEngine(settings);
        using var load = new StationLoad(settings, engine);
        var lateness = measure(engine);
        load.RequireRunning();
        return lateness;
    }
}

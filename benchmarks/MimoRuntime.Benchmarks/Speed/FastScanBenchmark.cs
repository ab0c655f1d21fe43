using MathNet.Numerics.Statistics;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class FastScanBenchmark : IBenchmark
{
    private const int PeriodUs = 250;

    // The station's start keeps the simulated device from answering, which is not the engine's doing.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(4);

    public string Name => "speed/fast-scan";

    public string Summary => "Scans missed at 250 µs with Modbus I/O, beside cyclictest's wake-ups that are later than the scan's slack.";

    public void Run(Report report)
    {
        var (rounds, duration) = report.Brief ? (1, TimeSpan.FromSeconds(5)) : (5, TimeSpan.FromSeconds(12));
        using var workshop = new Workshop();
        using var device = workshop.StartDevices();
        List<Round> ours = [];
        List<double> latenessUs = [];
        for (var round = 0; round < rounds; round++)
        {
            ours.Add(Watch(workshop, device, duration));
            latenessUs.AddRange(Cyclictest.LatenessUs(duration, PeriodUs));
        }

        // Misses are rare and come in bursts, so the rounds are added up, where other benchmarks take their median.
        var scanUs = ours.Select(round => round.ScanUs).Median();
        var missed = 1e6 * ours.Sum(round => round.Missed) / ours.Sum(round => round.Missed + round.Scans);
        var late = 1e6 * latenessUs.Count(lateUs => lateUs > PeriodUs - scanUs) / latenessUs.Count;
        var lost = 1e6 * latenessUs.Sum(lateUs => Math.Floor((lateUs + scanUs) / PeriodUs)) / latenessUs.Count;
        report.Ratio("Scans missed at 250 µs with Modbus I/O", (missed, late), "in a million", "late wake-ups of cyclictest", 1.5);
        report.Line(
            $"At 250 µs a scan takes {scanUs:F0} µs. Since one late wake-up can cost several scans, those of cyclictest would have cost "
            + $"{lost:F0} in a million. From a device's answer with the inputs until it has the outputs: "
            + $"{ours.Select(round => round.ReactionUs).Median():F0} µs.");
    }

    private static Round Watch(Workshop workshop, Child device, TimeSpan duration)
    {
        using var engine = new LiveEngine(workshop.Columns($"{PeriodUs / 1000.0} ms"));

        // The first status is long in the making, and is not steady running.
        _ = engine.Scan;
        Thread.Sleep(Settling);
        var before = engine.Scan;
        Thread.Sleep(duration);
        var after = engine.Scan;
        device.Process.StandardInput.WriteLine();
        var reactionUs = double.Parse(device.ReadLine());
        return new Round(after.Count - before.Count, after.Overruns - before.Overruns, after.DurationUs.P50, reactionUs);
    }

    private sealed record Round(long Scans, long Missed, double ScanUs, double ReactionUs);
}

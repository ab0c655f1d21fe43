using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class ManyPlantsBenchmark : IBenchmark
{
    // The station's start, and its first requests to the engine, are not part of the steady cost.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(5);

    public string Name => "speed/many-plants";

    public string Summary => "The engine's processor time for 1,000 and for 100 columns at a 10 ms scan, on one device.";

    public void Run(Report report)
    {
        var (rounds, duration) = report.Brief ? (1, TimeSpan.FromSeconds(5)) : (3, TimeSpan.FromSeconds(10));
        using var workshop = new Workshop();
        using var device = workshop.StartDevices();
        var costs = Rounds.Alternate(rounds, () => Measure(workshop, 1000, duration), () => Measure(workshop, 100, duration));
        var (thousand, hundred) = costs.Medians(cost => cost.PercentOfCore);
        var megabytes = costs.Medians(cost => cost.Megabytes).Ours;
        report.Target("1,000 2×2 plants at 10 ms, I/O included", $"{thousand:F1} % of a core", "", "43 %", thousand <= 43);
        report.Ratio("The cost of 1,000 plants against 100", (thousand, hundred), "%", "100 plants", 10);
        report.Target("The engine's memory with those 1,000", $"{megabytes:F0} MB", "", "400 MB", megabytes <= 400);
        report.Line($"With 1,000 plants a scan takes {costs.Medians(cost => cost.ScanUs).Ours / 1000:F1} ms, and "
            + $"{costs.Ours.Sum(cost => cost.Overruns)} scans were skipped in {rounds * duration.TotalSeconds} s.");
    }

    private static Cost Measure(Workshop workshop, int plants, TimeSpan duration)
    {
        using var engine = new LiveEngine(workshop.Columns("10 ms", plants));
        Thread.Sleep(Settling);
        var (overruns, busy) = (engine.Scan.Overruns, engine.ProcessorTime);
        Thread.Sleep(duration);
        var percent = 100 * (engine.ProcessorTime - busy) / duration;
        var status = engine.Runtime.Status();
        return status.Plants.Values.All(plant => plant.Measurements.Values.All(loop => loop.Mode == ActualMode.Auto))
            ? new Cost(percent, status.Scan.DurationUs.P50, engine.ResidentMegabytes, status.Scan.Overruns - overruns)
            : throw new JobFailedException("Not every loop was in auto.");
    }

    private sealed record Cost(double PercentOfCore, double ScanUs, double Megabytes, long Overruns);
}

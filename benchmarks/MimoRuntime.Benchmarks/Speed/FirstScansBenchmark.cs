using MimoRuntime.Blocks.Experiments.Tracking;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class FirstScansBenchmark : IBenchmark
{
    private const string Plant = "c0";
    private const int FirstScans = 100, ScansAroundAChange = 10;

    // Long enough for the station to have started, so that it does not keep the simulated device from answering.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(4);

    public string Name => "speed/first-scans";

    public string Summary => "Overruns of a 1 ms scan just after the start, and at the first use of each mode and kind of controller.";

    public void Run(Report report)
    {
        using var workshop = new Workshop();
        using var device = workshop.StartDevices();
        var (starts, atStart, atChanges, changes) = (report.Brief ? 2 : 10, 0L, 0L, 0);
        long overruns = 0, scans = 0;
        var commands = Changes(workshop.Columns("1 ms").Plants[0].Model!);
        for (var start = 0; start < starts; start++)
        {
            using var engine = new LiveEngine(workshop.Columns("1 ms"));
            Thread.Sleep(Settling);
            atStart += Skipped(engine.Runtime, 0, FirstScans);
            foreach (var command in commands)
            {
                var from = engine.Runtime.Status().Plants[Plant].NextSample;
                engine.Runtime.Execute(command, "benchmark");
                var until = engine.Runtime.Status().Plants[Plant].NextSample + ScansAroundAChange;
                Thread.Sleep(5 * ScansAroundAChange);
                var skipped = Skipped(engine.Runtime, from, (int)(until - from));
                (atChanges, changes) = (atChanges + skipped, changes + 1);
                if (skipped > 0)
                {
                    report.Progress($"{skipped} overruns at {command.GetType().Name}; {engine.Scan.Collections} collections so far");
                }
            }

            (overruns, scans) = (overruns + engine.Scan.Overruns, scans + engine.Scan.Count);
        }

        var otherwise = $"{overruns - atStart - atChanges} at other times, in {scans:N0} scans";
        report.Target($"Overruns in the first {FirstScans} scans at 1 ms", $"{atStart} in {starts} starts", "", "none", atStart == 0);
        report.Target("Overruns at a new mode, controller or test", $"{atChanges} in {changes} changes", otherwise, "none", atChanges == 0);
    }

    private static Command[] Changes(PlantModel model) =>
    [
        new SetMode(Plant, "xB", Mode.Manual),
        new SetValue(Plant, "steam", 1.8),
        new SetMode(Plant, null, Mode.Auto),
        new ApplyController(Plant, Plan(model, "eotf"), Probation: new Probation(TimeSpan.FromHours(1), [0.1, 0.1])),
        new ApplyController(Plant, Plan(model, "two-dof")),
        new Rollback(Plant),
        new BeginTest(Plant),
        new RunExperiment(Plant, new BiasedRelayPlan(0, 0, 0.1, 0.5, 1, [new WatchedSignal(96, 1.5, 0), new WatchedSignal(3, 1.5, 0)])),
        new EndTest(Plant),
    ];

    private static ControllerPlan Plan(PlantModel model, string method) =>
        new(Designer.Design(model, new DesignOptions(method)).Controller);

    /// <summary>A skipped scan leaves a gap in the samples' plant time.</summary>
    private static long Skipped(IRuntime runtime, long from, int count)
    {
        var samples = runtime.Samples(Plant, from, count + 1);
        return samples.First == from
            ? (long)Math.Round(1000 * (samples.PlantSeconds(samples.Count - 1) - samples.PlantSeconds(0))) - (samples.Count - 1)
            : throw new JobFailedException("The engine no longer holds the samples.");
    }
}

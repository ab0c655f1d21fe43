using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class AllocationBenchmark : IBenchmark
{
    private const int Speed = 3000;

    private static readonly (Effect Effect, string Target)[] Faults =
    [
        (Effect.Disconnect, "d0"), (Effect.Vanish, "d0"), (Effect.WrongLength, "d0"), (Effect.Stall, "d0"), (Effect.DeadUnit, "d0"),
        (Effect.Busy, "d0"), (Effect.NoValue, "c0.xD"),
    ];

    public string Name => "speed/allocation";

    public string Summary => "What the scan allocates through mode changes, faults, reconnects, and a tuning by each method.";

    public void Run(Report report)
    {
        using var workshop = new Workshop();
        var settings = workshop.Columns("3 s");
        using var simulator = Child.Mimo("hil", settings.FilePath, "--speed", Speed);
        using var engine = new LiveEngine(settings, "--speed", Speed);
        MeasurementStatus Loop() => engine.Runtime.Status().Plants["c0"].Measurements["xD"];
        foreach (var (effect, target) in Faults)
        {
            SimulatorRemote.Send(settings, new ScenarioEvent(default, effect, target));
            engine.Await(() => Loop().Mode == ActualMode.Manual, $"{effect} sent the loop to safe");
            SimulatorRemote.Send(settings, new ScenarioEvent(default, Effect.Clear, target));
            engine.Await(() => Loop().Quality == Quality.Good, $"the measurement came back after {effect}");
            engine.Runtime.Execute(new SetMode("c0", null, Mode.Auto), "benchmark");
            engine.Await(() => Loop().Mode == ActualMode.Auto, "control resumed");
        }

        foreach (var method in new[] { "tracking", "quick" })
        {
            report.Progress($"{engine.Scan.AllocatedBytes} bytes so far; tuning by {method}");
            using var tuning = Child.Mimo("tune", settings.FilePath, "--method", method, "--apply");
            tuning.Output();
        }

        var status = engine.Runtime.Status();
        report.Target(
            "Allocation by the scan through faults, modes and two tunings",
            $"{status.Scan.AllocatedBytes} bytes in {status.Scan.Count:N0} scans and {status.Devices["d0"].Reconnects} reconnects",
            "",
            "0 bytes",
            status.Scan.AllocatedBytes == 0);
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>The engine's own scan on a virtual clock: time passes only when somebody waits, and nothing is retained.</summary>
internal sealed class VirtualRuntime : IRuntime
{
    // A fixed date keeps two runs identical.
    private static readonly long StartUnixMs = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero).ToUnixTimeMilliseconds();

    private readonly Lock gate = new();
    private readonly ScanCycle cycle;
    private readonly StatusWriter status;
    private readonly double scanMs;
    private long tick;

    /// <param name="settings">The plants.</param>
    /// <param name="io">Their simulated I/O.</param>
    /// <param name="plans">Each plant's first controller; by default the configured one, unchecked.</param>
    /// <param name="mostSamples">Few make it far cheaper to build. By default it keeps as many as the engine does.</param>
    public VirtualRuntime(
        RuntimeSettings settings, IFieldIo io, Func<PlantSettings, ControllerPlan?>? plans = null, int mostSamples = int.MaxValue)
    {
        Io = io;
        cycle = new ScanCycle(settings, io, mostSamples: mostSamples);
        cycle.Notices.NowUnixMs = StartUnixMs;
        scanMs = settings.Scan.TotalMilliseconds;
        Core = new RuntimeCore(cycle, change => change(), () => DateTimeOffset.FromUnixTimeMilliseconds(cycle.Notices.NowUnixMs), speed: 1);
        status = new StatusWriter(Core);
        plans ??= plant => plant.Controller is null ? null : new ControllerPlan(plant.Controller, plant.MeasuredModel);
        foreach (var plant in cycle.Plants)
        {
            plant.Install(plans(plant.Settings) is { } plan ? new InstalledController(plan, plant.Period) : null);
        }
    }

    public IFieldIo Io { get; }

    /// <summary>The scan's state without a copy, for callers that read every scan on the thread that runs it.</summary>
    public RuntimeCore Core { get; }

    /// <summary>Runs one scan. Unlike the other members, it must not be called while another thread uses the runtime.</summary>
    /// <param name="skipped">Scans to skip first, as after an overrun.</param>
    public void Scan(int skipped = 0)
    {
        tick += skipped;
        cycle.Run(tick, StartUnixMs + (long)(tick * scanMs), long.MaxValue);
        tick++;
    }

    public void Wait(TimeSpan plantTime, CancellationToken cancel)
    {
        lock (gate)
        {
            for (var scans = (long)Math.Ceiling(plantTime.TotalMilliseconds / scanMs - 1e-6); scans > 0; scans--)
            {
                cancel.ThrowIfCancellationRequested();
                Scan();
            }

            Core.Events.CollectNotices();
        }
    }

    public RuntimeStatus Status()
    {
        lock (gate)
        {
            return StatusWriter.Read(status.Write());
        }
    }

    public void Execute(Command command, string actor)
    {
        lock (gate)
        {
            Core.Execute(command, actor);
        }
    }

    public SampleBatch Samples(string plant, long from, int most = 4096)
    {
        lock (gate)
        {
            var ring = plant == SampleBatch.OfSignals ? Core.Cycle.SignalSamples : Core.Plants.Find(plant).Samples;
            var rows = new double[Math.Clamp(ring.Next - from, 0, most) * ring.Width];
            var (first, count) = ring.Copy(from, rows);
            Array.Resize(ref rows, count * ring.Width);
            return new SampleBatch(Core.Run, first, ring.Loops, rows, ring.Signals);
        }
    }

    public IReadOnlyList<RuntimeEvent> Events(long from) => Core.Events.From(from);

    public IReadOnlyList<ControllerPlan> Controllers(string plant) => Core.Controllers(plant);

    public void Dispose() => status.Dispose();
}

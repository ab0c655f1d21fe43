using System.Diagnostics;
using MimoRuntime.Configuration;
using MimoRuntime.Engine.Scada;
using MimoRuntime.Models;
using Serilog;

namespace MimoRuntime.Engine;

/// <summary>
/// Takes up an edited configuration. It checks and builds all of the new scan beside the old one, which runs on, and then swaps the two
/// between two scans, through a snapshot. Until that swap, a refusal leaves no trace.
/// </summary>
internal sealed class Reloader(RunningEngine engine, EngineOptions options, Handover handover, ILogger log)
{
    private const int MostChangesRecorded = 200;

    // The scan's state may grow by so many entries, as by new alarms, between the rehearsal of a swap and the swap.
    private const int SpareEntries = 1024;

    private readonly Snapshot snapshot = new() { IsHandover = true };

    /// <summary>The caller holds the core's command lock.</summary>
    public ReloadResult Reload(bool dryRun, string actor)
    {
        var running = engine.Source ?? throw new JobFailedException("This runtime was not started from a file, so it cannot reload one.");
        var source = SourceFiles.Of(running.Root);
        var settings = source.Read();
        ReloadRules.RequireNoRestart(engine.Settings, settings);
        options.Check?.Invoke(settings);
        var changes = ConfigurationChanges.Between(running, source);
        if (changes.Count == 0 && (dryRun || running.HasSameTexts(source)))
        {
            return new ReloadResult([], Applied: false, []);
        }

        ReloadRules.RequireNoTest(engine.Core.Cycle);
        ReloadRules.RequireFreePort(engine.Settings.Web?.Listen, settings.Web?.Listen, settings.FilePath);
        if (options.Speed != 1
            && !settings.Devices.Select(device => device.Place).SequenceEqual(engine.Settings.Devices.Select(d => d.Place)))
        {
            SimulatorCheck.Require(settings);
        }

        // A dry run must not open a connection: a device may have only one to give.
        var io = dryRun ? null : engine.Io.BuildSuccessor(settings);
        ScadaServer? newServer = null;
        try
        {
            var next = new ScanCycle(settings, (IFieldIo?)io ?? new Unconnected(settings), options.Speed > 1, engine.Core.Cycle);
            var controllers = engine.Retained.HandOn(next, options.Review);
            ReloadRules.RequireControllersKept(engine.Core.Cycle, controllers);
            var removed = ReloadRules.RemovedOutputs(engine.Settings, settings);
            changes.AddRange(Consequences(next, controllers, removed));
            if (io is null)
            {
                return new ReloadResult(changes, Applied: false, []);
            }

            var core = engine.Core.For(next, source.Pack());
            var movesServer = settings.ModbusServer is { } server && server.Listen.Port != engine.Settings.ModbusServer?.Listen.Port;
            newServer = movesServer ? new ScadaServer(settings, engine.Core, log, isServing: false) : null;
            var warnings = Swap(next, io, controllers, removed);
            Publish(core, io, newServer, source);
            io = null;
            newServer = null;
            Record(changes, warnings, actor);
            if (engine.Retained.Adopt(next, controllers) is { } cause)
            {
                warnings.Add($"The new state could not be stored: {cause}");
            }

            RealTimeScheduling.RunUrgently(CollectGarbage, options.Speed == 1 ? settings.RealTime.Priority : 0);
            return new ReloadResult(changes, Applied: true, warnings);
        }
        finally
        {
            io?.Dispose();
            newServer?.Dispose();
        }
    }

    private IEnumerable<string> Consequences(ScanCycle next, RestoredControllers controllers, WiredTag[] removed)
    {
        var layouts = engine.Settings.Plants.ToDictionary(plant => plant.Name, PlantLayout.Of);
        foreach (var plant in next.Plants.Select(plant => plant.Settings))
        {
            if (layouts.TryGetValue(plant.Name, out var layout) && layout != PlantLayout.Of(plant))
            {
                yield return $"{plant.Name} has other loops or units, so it starts afresh, in {RuntimeJson.Spell(plant.Start)}, "
                    + "from its configured setpoints and controller.";
            }
        }

        foreach (var tag in removed)
        {
            yield return tag.Safe is { } safe
                ? $"{tag.Name} goes to its safe value of {safe}, and is then no longer written there."
                : $"{tag.Name} stays where it is, and is no longer written there.";
        }

        // An applied controller that goes on running is no change.
        foreach (var remark in controllers.Remarks.Where(remark => remark.Kind != RemarkKind.RunsAppliedController))
        {
            yield return remark.Text;
        }
    }

    /// <summary>Returns what the engineer must be warned of.</summary>
    private List<string> Swap(ScanCycle next, ModbusFieldIo io, RestoredControllers controllers, WiredTag[] removed)
    {
        var old = engine.Core.Cycle;
        var loader = new SnapshotLoader(snapshot) { IsHandover = true };
        var probations = controllers.HaveANewController.Select(plant => (Plant: plant, Terms: TermsFor(plant))).ToArray();

        // A rehearsal makes room in the snapshot and names the alarms, so that the scan's own turn allocates nothing.
        old.Save(snapshot);
        snapshot.Reserve(SpareEntries);
        foreach (var alarm in old.Alarms.Concat(next.Alarms))
        {
            _ = alarm.Id;
        }

        try
        {
            var warnings = MakeSafe(old, [.. removed.Where(tag => tag.Safe is not null)]);
            handover(() =>
            {
                old.PrepareHandover();
                io.TakeOver();
                next.TakeOver(old, snapshot, loader);
                foreach (var (plant, terms) in probations)
                {
                    if (terms is not null)
                    {
                        plant.Probation.Begin(terms, plant.Controller!.Block.Pace);
                    }
                }

                engine.Scan.Cycle = next;
                return null;
            });
            return warnings;
        }
        finally
        {
            old.Retire([]);
        }
    }

    /// <summary>
    /// A controller from an edited file is on probation like any other. Its plant must have run, for its noise to be known.
    /// </summary>
    private Probation? TermsFor(PlantScan plant)
    {
        var recent = plant.Samples.Latest(engine.Core.Run);
        return recent.Count == 0 ? null : options.ProbationFor?.Invoke(plant.Settings, plant.Period, plant.Controller!.Plan, recent);
    }

    private List<string> MakeSafe(ScanCycle old, WiredTag[] tags)
    {
        if (tags.Length == 0)
        {
            return [];
        }

        handover(() =>
        {
            old.Retire(tags);
            return null;
        });
        var outputs = engine.Io.Image.Outputs;
        bool IsSafe(WiredTag tag) => outputs[tag.Slot] is { Confirmed: true } output && output.Value == tag.Safe;

        // Only a scan that began after the order can have confirmed it.
        var firstScanAfter = old.Statistics.Count + 1;
        var patience = engine.Io.LongestStop + 2 * engine.Settings.Scan / options.Speed;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < patience; Thread.Sleep(2))
        {
            if (old.Statistics.Count >= firstScanAfter && Array.TrueForAll(tags, tag => IsSafe(tag) || outputs[tag.Slot].Failed))
            {
                break;
            }
        }

        return [.. tags.Where(tag => !IsSafe(tag))
            .Select(tag => $"{tag.Name} on {tag.Io!.Device} may not be safe, since no write was confirmed. Check it at the plant.")];
    }

    private void Publish(RuntimeCore core, ModbusFieldIo io, ScadaServer? newServer, SourceFiles source)
    {
        engine.Core.GiveWayTo(core);
        engine.Core = core;
        engine.Source = source;
        engine.Io.Dispose();
        engine.Io = io;
        if (newServer is not null || core.Cycle.Settings.ModbusServer is null)
        {
            // A client's write may be waiting for the command lock, and the server waits for its clients.
            var oldServer = engine.Scada;
            engine.Scada = newServer;
            _ = Task.Run(() => oldServer?.Dispose());
        }

        engine.Scada?.Serve(core.Cycle.Settings, core);
    }

    private void Record(List<string> changes, List<string> warnings, string actor)
    {
        var events = engine.Core.Events;
        string[] more = changes.Count > MostChangesRecorded ? [$"There are {changes.Count - MostChangesRecorded} more changes."] : [];
        var text = string.Join(' ', ["The configuration was reloaded.", .. changes.Take(MostChangesRecorded), .. more, .. warnings]);
        events.CollectNotices();
        events.Add(EventKind.Configuration, null, null, text, actor, DateTimeOffset.UtcNow);
    }

    /// <summary>
    /// A collection stops the scan's thread too. This one comes just after a scan, where there is most time for it, and is small. So none
    /// comes later by itself, at a worse moment.
    /// </summary>
    private void CollectGarbage()
    {
        var count = engine.Core.ScanCount;
        for (var clock = Stopwatch.StartNew(); engine.Core.ScanCount == count && clock.ElapsedMilliseconds < 100;)
        {
            Thread.Sleep(1);
        }

        GC.Collect(1, GCCollectionMode.Forced, blocking: true, compacting: false);
    }

    /// <summary>The I/O of a scan that is only built to be looked at.</summary>
    private sealed class Unconnected(RuntimeSettings settings) : IFieldIo
    {
        public IoImage Image { get; } = new(settings);

        public void Exchange(long tick, long deadlineNs, IPlantLogic logic) =>
            throw new InvalidOperationException("A dry run never scans.");
    }
}

using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Cli.Tests;

public sealed class ReloadTests : IDisposable
{
    private readonly ReloadSite site = new("50 ms\nreal-time: { priority: 0, lock-memory: false }\nwatchdog: 60 s");
    private MimoProcess engine;
    private RuntimeClient runtime;

    public void Dispose()
    {
        runtime?.Dispose();
        engine?.Dispose();
        site.Dispose();
    }

    [Fact]
    public void An_edit_is_taken_up_while_all_that_it_does_not_touch_runs_on_as_it_would_have()
    {
        Start(isAsReleased: true);
        site.Edit(0b1000);
        Assert.Contains("plants.edited.measurements.y.alarm-high changes from 90 to 40.", Mimo.Run("reload", site.Config, "--dry-run").Out);
        Assert.DoesNotContain(runtime.Status().Alarms, alarm => alarm.Kind == AlarmKind.High);

        Assert.EndsWith("Reloaded.", Mimo.Run("reload", site.Config).Out.Trim());
        Eventually.True(() => runtime.Status().Alarms.Any(alarm => alarm.Id == "edited.y:high"), "the new limit raised its alarm");
        Assert.Contains(runtime.Events(0), happened => happened.Actor == RunningPlant.Actor && happened.Text.Contains("from 90 to 40"));

        site.Edit(0b1001);
        Assert.Contains("extra.u goes to its safe value of 5", Mimo.Run("reload", site.Config).Out);
        Assert.Equal(5, site.Valve(ReloadSite.ExtraValve));
        Assert.DoesNotContain("extra", runtime.Status().Plants.Keys);

        RefusesAndChangesNothing("scan: 50 ms", "scan: 60 ms", "\"scan\" can only change with a restart");
        RefusesAndChangesNothing("drives: inner.y", "drives: iner.y", "plant.yaml:");

        var random = new Random(2);
        for (var reloads = 0; reloads < 8; reloads++)
        {
            site.Edit(random.Next(64));
            runtime.Reload(dryRun: false, "test");
            var count = runtime.Status().Scan.Count;
            Eventually.True(() => runtime.Status().Scan.Count > count + 2, "the new scan ran");
        }

        site.Folder.Write("pi.yaml", "format: 1\ntime-unit: s\nloops: [{ kc: 0.25, ti: 4 }]\n");
        var (scans, difference) = site.Replay(runtime);
        Assert.True(scans > 30 && difference == 0, $"{difference} in {scans} scans");
        Assert.Equal(0, runtime.Status().Devices["rack"].Reconnects);

        Assert.Contains("pi.yaml: loops changes", Mimo.Run("reload", site.Config).Out);
        Assert.True(runtime.Status().Plants["inner"].OnProbation);
        Assert.Equal(2, runtime.Controllers("inner").Count);
        Assert.Equal(0, runtime.Status().Scan.CompiledMethods);

        // The station has followed, and recorded the last reload.
        Eventually.True(() => Mimo.Run("export", site.Config, "--events").Out.Contains("pi.yaml: loops changes"), "history went on");
    }

    [Fact]
    public void A_stop_that_holds_leaves_the_outputs_for_the_next_start_and_a_plain_one_makes_them_safe()
    {
        Start();
        Mimo.Run("mode", site.Config, "extra", "manual");
        Mimo.Run("set", site.Config, "extra.u", "62");

        Assert.Contains("left where they were", Mimo.Run("stop", site.Config, "--hold").Out);
        Assert.Equal(62, site.Valve(ReloadSite.ExtraValve));

        var first = engine;
        engine = null;
        Start();
        Assert.True(first.Process.WaitForExit(30_000) && first.Process.ExitCode == 0);
        first.Dispose();
        Assert.Equal(62, runtime.Status().Plants["extra"].Actuators["u"].Value);
        Assert.Equal(0, Mimo.Run("stop", site.Config).Status);
        Assert.Equal(5, site.Valve(ReloadSite.ExtraValve));
    }

    [Fact]
    public async Task A_kill_during_a_reload_loses_nothing_that_the_operator_had_set()
    {
        Start();
        Mimo.Run("set", site.Config, "outer.y", "50.25");
        Mimo.Run("mode", site.Config, "extra", "manual");
        Mimo.Run("set", site.Config, "extra.u", "62");
        foreach (var (variant, afterMs) in new[] { (0b100100, 5), (0b001010, 30), (0b100110, 70) })
        {
            // The first reload of a process is mostly compiling, and a kill would never get past that.
            site.Edit(variant ^ 0b100);
            runtime.Reload(dryRun: false, "test");
            site.Edit(variant);
            var reloading = Task.Run(() => Record.Exception(() => runtime.Reload(dryRun: false, "test")));
            await Task.Delay(afterMs);
            engine.Process.Kill();
            await engine.Process.WaitForExitAsync();
            await reloading;
            engine.Dispose();

            Start();
            var status = runtime.Status();
            Assert.Equal(50.25, status.Plants["outer"].Measurements["y"].Setpoint);
            Assert.Equal(ActualMode.Manual, status.Plants["extra"].Measurements["y"].Mode);
            Assert.Equal(62, site.Valve(ReloadSite.ExtraValve));
            Assert.Empty(runtime.Reload(dryRun: true, "test").Changes);
        }
    }

    [Fact]
    public async Task A_scan_that_reloads_have_replaced_is_let_go_even_while_the_first_is_held()
    {
        var started = new TaskCompletionSource<RuntimeCore>(TaskCreationOptions.RunContinuationsAsynchronously);
        var source = SourceFiles.Of(site.Config);
        var options = new EngineOptions(source.Read(), ControllerCheck.Plan) { Source = source, Started = started.SetResult };
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var running = EngineHost.RunAsync(options, stop.Token);
        var first = await started.Task.WaitAsync(stop.Token);
        runtime = RuntimeClient.Connect(site.Settings);
        var scans = new List<WeakReference>();
        for (var variant = 1; variant <= 8; variant++)
        {
            site.Edit(variant << 1);
            Assert.True(runtime.Reload(dryRun: false, "test").Applied);
            scans.Add(CurrentScanOf(first));
        }

        GC.Collect();
        var kept = scans.Select(scan => scan.IsAlive).ToArray();
        GC.KeepAlive(first);
        await stop.CancelAsync();
        await running;

        Assert.True(kept[^1]);
        Assert.Equal([false, false, false, false, false], kept[1..6]);
    }

    [Fact]
    public async Task A_controller_that_a_reload_leaves_alone_keeps_its_block_and_one_at_another_period_gets_a_new_one()
    {
        var started = new TaskCompletionSource<RuntimeCore>(TaskCreationOptions.RunContinuationsAsynchronously);
        var source = SourceFiles.Of(site.Config);
        var options = new EngineOptions(source.Read(), ControllerCheck.Plan) { Source = source, Started = started.SetResult };
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var running = EngineHost.RunAsync(options, stop.Token);
        var core = await started.Task.WaitAsync(stop.Token);
        runtime = RuntimeClient.Connect(site.Settings);
        object BlockOf(string plant) => core.Current.Plants.Find(plant).Controller.Block;
        var untouched = BlockOf("inner");
        var edited = BlockOf("edited");

        site.Edit(0, "edited:", "edited:\n    every: 100 ms");
        runtime.Reload(dryRun: false, "test");
        var snapshot = new Snapshot();
        core.Current.Cycle.Save(snapshot);
        await stop.CancelAsync();
        await running;

        Assert.Same(untouched, BlockOf("inner"));
        Assert.NotSame(edited, BlockOf("edited"));

        // Only the reload itself leaves a shared block out. The retained state has those of all four plants.
        Assert.Equal(4, snapshot.Entries.ToArray().Count(entry => entry is { Kind: EntryKind.Block, Name: "controller" }));
    }

    [Fact]
    public async Task A_reload_tells_of_a_dropped_controller_whatever_the_words_of_the_cause()
    {
        const string Cause = "It is stable on some plant, but not the configured one.";
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var source = SourceFiles.Of(site.Config);
        var configured = source.Read().PlantNamed("edited").Controller;
        var applied = new ControllerPlan(new DiagonalController(TimeUnit.Second, [new PidLoop(0.3, 5)]));
        ControllerPlan Review(Controller controller, PlantModel model, TimeSpan period) =>
            period > site.Settings.Scan && ControllerStore.Identity(controller) == ControllerStore.Identity(configured)
                ? throw new JobFailedException(Cause)
                : new ControllerPlan(controller);
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var options = new EngineOptions(source.Read(), Review) { Source = source, Started = _ => started.SetResult() };
        var running = EngineHost.RunAsync(options, stop.Token);
        await started.Task.WaitAsync(stop.Token);
        runtime = RuntimeClient.Connect(site.Settings);
        runtime.Execute(new ApplyController("edited", applied), "test");

        site.Edit(0, "edited:", "edited:\n    every: 100 ms");
        var changes = runtime.Reload(dryRun: true, "test").Changes;
        await stop.CancelAsync();
        await running;

        Assert.Contains(changes, change => change.StartsWith("edited has dropped 1", StringComparison.Ordinal) && change.Contains(Cause));
        Assert.DoesNotContain(changes, change => change.Contains("last applied"));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference CurrentScanOf(RuntimeCore core) => new(core.Current.Cycle);

    private void Start(bool isAsReleased = false)
    {
        runtime?.Dispose();
        engine = new MimoProcess(isAsReleased ? [] : MimoProcess.QuickStart, "run", site.Config).WaitFor("Running ");
        runtime = RuntimeClient.Connect(site.Settings);
        Eventually.True(() => runtime.Status().Plants["outer"].Measurements["y"].Mode == ActualMode.Auto, "the loops ran");
    }

    private void RefusesAndChangesNothing(string from, string to, string cause)
    {
        site.Edit(0, from, to);
        var refused = Mimo.Run("reload", site.Config);

        Assert.Equal(2, refused.Status);
        Assert.Contains(cause, refused.Error);
        Assert.DoesNotContain("extra", runtime.Status().Plants.Keys);
    }
}

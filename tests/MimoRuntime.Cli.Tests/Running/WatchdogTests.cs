using MimoRuntime.Blocks.Experiments;
using MimoRuntime.Cli.Tests.Field;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;

namespace MimoRuntime.Cli.Tests;

public class WatchdogTests
{
    [Theory]
    [InlineData(true, "The scan hangs")]
    [InlineData(false, "The scan failed")]
    public async Task A_scan_that_hangs_or_throws_ends_the_runtime_with_the_safe_values_written(bool hangs, string message)
    {
        using var site = new Site(("scan: 1 s", "scan: 50 ms\nwatchdog: 3 s\nreal-time: { priority: 0, lock-memory: false }"));
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var settings = ConfigurationFile.Read(site.Config);
        using var simulator = new HilServer(settings, new SimulatorOptions(), 1);
        var simulating = simulator.RunAsync(stop.Token);
        var started = new TaskCompletionSource<RuntimeCore>(TaskCreationOptions.RunContinuationsAsynchronously);
        var running = EngineHost.RunAsync(new EngineOptions(settings, ControllerCheck.Plan) { Started = started.SetResult }, stop.Token);
        var runtime = await started.Task.WaitAsync(stop.Token);
        Eventually.True(() => runtime.Loop(0, 1).Mode == ActualMode.Auto, "the loops ran");
        var defect = new Defect(hangs);

        runtime.Execute(new BeginTest("column"), "test");
        runtime.Execute(new RunExperiment("column", defect), "test");

        Assert.StartsWith(message, (await Assert.ThrowsAsync<JobFailedException>(() => running)).Message);
        var probe = Mimo.Run("check", site.Config, "--probe").Out;
        Assert.Matches(@"steam .* 3F80 0000 ", probe);
        Assert.Matches(@"reflux .* 1\.95\b", probe);
        defect.Released.SetResult();
        await stop.CancelAsync();
        await simulating;
    }

    private sealed record Defect(bool Hangs) : ExperimentPlan, IExperiment
    {
        public TaskCompletionSource Released { get; } = new();

        public bool Done => false;

        public ReadOnlySpan<double> Report => [];

        public override IExperiment Build(int loops, double scanSeconds) => this;

        public void Step(ReadOnlySpan<double> measurements, Span<double> moves)
        {
            Released.Task.Wait(Hangs ? Timeout.Infinite : 0);
            throw new InvalidOperationException("A defect in the scan.");
        }
    }
}

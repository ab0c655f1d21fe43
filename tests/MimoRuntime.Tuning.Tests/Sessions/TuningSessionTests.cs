using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Simulation;

namespace MimoRuntime.Tuning.Tests.Sessions;

/// <summary>Whole sessions on the Wood-Berry column, which starts in auto under the shipped controller.</summary>
public sealed class TuningSessionTests : IDisposable
{
    private readonly RuntimeSettings settings =
        ConfigurationFile.Read(Repository.PathOf("config/wood-berry.yaml")) with { Scan = TimeSpan.FromSeconds(6) };
    private readonly VirtualRuntime runtime;

    public TuningSessionTests() => runtime = VirtualPlant.Start(settings);

    private PlantStatus Column => runtime.Status().Plants["column"];

    public void Dispose() => runtime.Dispose();

    [Theory]
    [InlineData("tracking", "limit", "xD is outside its limits")]
    [InlineData("tracking", "bad", "xD is bad")]
    [InlineData("tracking", "abort", "aborted")]
    [InlineData("quick", "limit", "xD is outside its limits")]
    [InlineData("quick", "bad", "xD is bad")]
    [InlineData("quick", "abort", "aborted")]
    public void A_test_that_is_cut_short_gives_the_plant_back_to_its_controller_without_a_bump(string method, string cause, string reason)
    {
        using var abort = new CancellationTokenSource();
        var request = new TuningRequest { Method = method, Apply = true };
        var struck = false;
        var session = Run(request, state =>
        {
            if (!struck && state.ElapsedSeconds > 3000)
            {
                struck = true;
                Strike(cause, abort);
            }
        }, cancel: abort.Token);
        Assert.Equal(cause == "abort" ? SessionState.Aborted : SessionState.Failed, session.State.State);
        Assert.Contains(reason, session.State.Failure);
        Assert.Contains(reason, TuningReport.Html(session));

        runtime.Wait(TimeSpan.FromMinutes(200), default);
        Assert.All(Column.Measurements.Values, loop => Assert.Equal(ActualMode.Auto, loop.Mode));
        Assert.All(Column.Measurements.Values, loop => Assert.Equal(loop.Setpoint, loop.Value.Value, 0.01));
        Assert.Same(settings.Plants[0].Controller, Assert.Single(runtime.Controllers("column")).Controller);
        AssertNoBumpWhereTheTestEnded();
    }

    [Fact]
    public void Without_apply_nothing_changes_and_actuators_in_manual_go_back()
    {
        runtime.Wait(settings.Scan, default);
        runtime.Execute(new SetMode("column", null, Mode.Manual), "test");
        var session = Run(new TuningRequest { Method = "tracking" });
        runtime.Wait(settings.Scan, default);
        Assert.Equal(SessionState.Done, session.State.State);
        Assert.Single(runtime.Controllers("column"));
        Assert.All(Column.Measurements.Values, loop => Assert.Equal(ActualMode.Manual, loop.Mode));
        Assert.Equal([1.95, 1.71], Column.Actuators.Values.Select(actuator => Math.Round(actuator.Value.Value, 6)));
        Near.Percent(2.644, session.State.Result.Old.Margins[0].Gain, 5);
    }

    [Fact]
    public void With_apply_the_plant_goes_to_auto_on_a_probation_that_a_good_controller_passes()
    {
        runtime.Wait(settings.Scan, default);
        runtime.Execute(new SetMode("column", null, Mode.Manual), "test");
        var session = Run(new TuningRequest { Method = "tracking", Apply = true });
        Assert.True(session.State.Applied && Column.OnProbation);
        runtime.Wait(TimeSpan.FromMinutes(1000), default);
        Assert.False(Column.OnProbation);
        Assert.Same(session.Result.Controller, runtime.Controllers("column")[0].Controller);
        Assert.All(Column.Measurements.Values, loop => Assert.Equal(ActualMode.Auto, loop.Mode));
    }

    [Fact]
    public void A_plant_that_oscillates_after_apply_gets_its_old_controller_back_with_an_alarm()
    {
        var gentle = Plants.TsayController with { Loops = [new PiLeadLoop(0.5, 0.02), new PiLeadLoop(0.5, 0.02)] };
        runtime.Execute(new ApplyController("column", new ControllerPlan(gentle)), "test");
        Assert.True(Run(new TuningRequest { Method = "tracking", Apply = true }).State.Applied);
        runtime.Simulator().Inject(new ScenarioEvent(default, Effect.Gain, "column.reflux", 3));
        runtime.Simulator().Inject(new ScenarioEvent(default, Effect.Gain, "column.steam", 3));
        runtime.Wait(TimeSpan.FromMinutes(300), default);
        Assert.Same(gentle, runtime.Controllers("column")[0].Controller);
        Assert.Contains(runtime.Status().Alarms, alarm => alarm.Kind == AlarmKind.ProbationFailed);
    }

    [Fact]
    public void A_result_that_is_unstable_on_its_own_model_is_refused()
    {
        var session = Run(new TuningRequest { Apply = true }, method: new Method(_ =>
            new TuningResult(Plants.WoodBerry, new DiagonalController(TimeUnit.Minute, [new PidLoop(5, 1), new PidLoop(-1, 1)]))));
        Assert.Contains("unstable", session.State.Failure);
        Assert.Single(runtime.Controllers("column"));
    }

    [Fact]
    public void Even_a_defect_in_a_method_ends_the_test()
    {
        Assert.Throws<InvalidOperationException>(
            () => Run(new TuningRequest(), method: new Method(_ => throw new InvalidOperationException())));
        Assert.False(Column.Test.Running);
    }

    [Fact]
    public void Tighter_limits_and_smaller_steps_are_kept()
    {
        var session = Run(new TuningRequest
        {
            Method = "tracking",
            Limits = new Dictionary<string, Interval> { ["xB"] = new(2.9, 3.1) },
            TestSteps = new Dictionary<string, double> { ["reflux"] = 0.01 },
        });
        Assert.Equal(SessionState.Done, session.State.State);
        Assert.All(session.Record.Measurement(1).ToArray(), value => Assert.InRange(value, 2.9, 3.1));
        Assert.All(session.Record.Actuator(0).ToArray(), value => Assert.InRange(value, 1.94 - 1e-6, 1.96 + 1e-6));
    }

    [Theory]
    [InlineData("quick", 2, "had not finished")]
    [InlineData("quick", 30, "needs about")]
    [InlineData("tracking", 50, "had not finished")]
    public void A_test_that_runs_out_of_the_time_allowed_ends_there_and_says_so(string method, int minutes, string reason)
    {
        var session = Run(new TuningRequest { Method = method, MaxSeconds = 60 * minutes, Apply = true });

        Assert.Matches($"The time allowed, {minutes} min, is up.*{reason}", session.State.Failure);
        Assert.Equal(60 * minutes, session.Record.Seconds[^1], 1e-6);
        Assert.False(Column.Test.Running);
        Assert.Single(runtime.Controllers("column"));
    }

    [Fact]
    public void Quick_makes_do_with_the_data_that_it_has_when_the_time_allowed_is_up()
    {
        runtime.Simulator().Inject(new ScenarioEvent(default, Effect.Noise, "column.xD", 0.1));
        runtime.Simulator().Inject(new ScenarioEvent(default, Effect.Noise, "column.xB", 0.1));

        var session = Run(new TuningRequest { MaxSeconds = 140 * 60 });

        Assert.Null(session.State.Failure);
        Assert.Equal(140 * 60, session.Record.Seconds[^1], 1e-6);
        Assert.All(
            Design.ClosedLoop.Analyze(Plants.WoodBerry, session.Result.Controller, settings.Scan).Margins,
            loop => Assert.True(loop is { Gain: >= 0.9 * 2.5, Phase: >= 55 }, $"{loop}"));
    }

    private void Strike(string cause, CancellationTokenSource abort)
    {
        if (cause == "abort")
        {
            abort.Cancel();
            return;
        }

        runtime.Simulator().Inject(cause == "bad"
            ? new ScenarioEvent(default, Effect.NoValue, "column.xD") { For = TimeSpan.FromSeconds(30) }
            : new ScenarioEvent(default, Effect.Load, "column.xD", 2.5));
    }

    /// <summary>
    /// A bump would be the relay's whole move, of 0.01 or more; the integral alone moves far less. A loop that is blind cannot undo the
    /// test's move, so its actuator waits where it stood before the test.
    /// </summary>
    private void AssertNoBumpWhereTheTestEnded()
    {
        var samples = runtime.Samples("column", 0, int.MaxValue);
        var end = Enumerable.Range(0, samples.Count).Last(k => samples.Mode(k, 1) == ActualMode.Tuning);
        foreach (var loop in new[] { 0, 1 })
        {
            var resumed = Enumerable.Range(end, samples.Count).First(k => samples.Mode(k, loop) == ActualMode.Auto);
            var before = resumed == end + 1 ? samples.Actuators(end)[loop] : settings.Plants[0].Actuators[loop].Nominal;
            Assert.Equal(before, samples.Actuators(resumed)[loop], 0.005);
        }
    }

    private FinishedSession Run(
        TuningRequest request, Action<TuningState> advanced = null, ITuningMethod method = null, CancellationToken cancel = default) =>
        new TuningSession(
            settings.Plants[0], settings.Scan, request, new TuningState("id", "column", request.Method, "test", default), method)
        {
            Advanced = advanced,
        }.Run(runtime, cancel);

    private sealed class Method(Func<TestRig, TuningResult> finish) : ITuningMethod
    {
        public string Name => "fake";

        public TuningResult Tune(TestRig rig, TuningRequest request)
        {
            rig.Begin();
            rig.Wait(TimeSpan.FromMinutes(1));
            return finish(rig);
        }
    }
}

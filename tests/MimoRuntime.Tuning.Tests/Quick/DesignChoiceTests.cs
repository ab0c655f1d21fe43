using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Tuning.Tests.Quick.Trials;
using static MimoRuntime.Tuning.Tests.Quick.Expect;

namespace MimoRuntime.Tuning.Tests.Quick;

/// <summary>What a user can ask of the design, and what the result then says.</summary>
public class DesignChoiceTests
{
    /// <summary>The batch's exp(−s)/(100s + 1).</summary>
    private static readonly Trial LagDominant = BatchTrials.Of(17);

    [Fact]
    public void A_peak_sensitivity_is_kept_and_rejects_loads_faster_than_a_phase_margin_of_60_degrees()
    {
        var usual = Good(LagDominant);
        var forLoads = Good(LagDominant with { Request = new() { PeakSensitivity = 1.8 } });

        Assert.InRange(forLoads.True.PeakSensitivity.Value, 1.5, 1.8 * 1.05);
        Assert.True(BatchTrials.SpeedRatio(forLoads) > 2 * BatchTrials.SpeedRatio(usual));
    }

    [Fact]
    public void A_loop_that_is_tuned_for_loads_follows_a_setpoint_step_with_little_overshoot()
    {
        var run = Good(LagDominant with { Request = new() { PeakSensitivity = 1.8 } });
        var step = new StepScenario([new StepChange(0, 1, 0)], Until: 1500);

        var response = TimeResponse.Of(run.Trial.TrueModel, run.Result.Controller, step, run.Trial.Settings.Scan).Measurements[0];

        Assert.InRange(response.Max(), 0.99, 1.1);
    }

    [Fact]
    public void An_averaging_level_uses_its_room_for_the_load_named_and_moves_its_pump_far_less()
    {
        var tank = GalleryTrials.Of("tank", 1);
        var tight = Good(tank).Result.Controller;
        var loose = Good(tank with { Request = new() { Averaging = new Dictionary<string, double?> { ["level"] = 10 } } })
            .Result.Controller;
        var load = new StepScenario([new StepChange(0, 10, 0, true)], Until: 10_000);

        var level = TimeResponse.Of(tank.TrueModel, loose, load, tank.Settings.Scan).Measurements[0];

        // The limits are 15 from the setpoint.
        Assert.InRange(level.Max(Math.Abs), 0.6 * 15, 0.9 * 15);
        Assert.InRange(Math.Abs(level[^1]), 0, 0.5);
        Assert.InRange(((DiagonalController)loose).Loops[0].Gains.Kp / ((DiagonalController)tight).Loops[0].Gains.Kp, 0, 0.2);
    }

    [Fact]
    public void A_poor_pairing_is_named_with_the_better_one()
    {
        var trial = RandomTrials.Of(2, 1);
        var plant = trial.Plant with
        {
            Measurements = [.. trial.Plant.Measurements.Select(m => m with { Setpoint = 0, Range = new(-10, 10), Limits = new(-2, 2) })],
            Actuators = [.. trial.Plant.Actuators.Select(a => a with { Nominal = 0, Range = new(-10, 10), TestStep = 1 })],
        };
        var crossed = TransferMatrix.Parse(["0.3exp(-5s)/(20s+1)", "exp(-4s)/(20s+1)"], ["exp(-4s)/(25s+1)", "0.2exp(-6s)/(25s+1)"]);

        var run = Good(new Trial(
            "crossed",
            trial.Settings with { Scan = TimeSpan.FromSeconds(1), Plants = [plant] },
            PlantModel.Unnamed(TimeUnit.Second, crossed),
            new Scenario { Noise = 0.01, Seed = 1 }));

        Assert.Contains(run.Result.Notes, note => note.Contains("pairing is poor") && note.Contains("y1 with u2, y2 with u1"));
    }

    [Fact]
    public void A_design_method_that_fails_leaves_the_model_and_the_default_controller_unapplied()
    {
        var trial = GalleryTrials.Of("tank", 1);
        using var runtime = trial.Start();
        var request = new TuningRequest { Design = "two-dof", Apply = true };

        var session = Session(trial, request).Run(runtime, default);

        Assert.Matches("two-dof gave no controller.*default controller are kept. Nothing was applied", session.State.Failure);
        Assert.True(ClosedLoop.IsStable(trial.TrueModel, session.Result.Controller, trial.Settings.Scan));
        Assert.NotEqual(ActualMode.Auto, runtime.Status().Plants["tank"].Measurements["level"].Mode);
    }

    [Fact]
    public void The_time_left_is_told_once_the_plant_has_responded_and_is_right_within_a_factor_of_two()
    {
        using var runtime = LagDominant.Start();
        var told = new List<TuningState>();

        var session = Session(LagDominant, new TuningRequest(), told.Add).Run(runtime, default);

        Assert.Equal(SessionState.Done, session.State.State);
        Assert.Contains(told, state => state.Stage.Contains("at the latest") && state.RemainingSeconds is null);
        var first = told.First(state => state.RemainingSeconds is not null);
        Assert.InRange((first.ElapsedSeconds + first.RemainingSeconds.Value) / session.State.ElapsedSeconds, 0.5, 2);
        Assert.Null(session.State.RemainingSeconds);
    }

    private static TuningSession Session(Trial trial, TuningRequest request, Action<TuningState> advanced = null) =>
        new(trial.Plant, trial.Settings.Scan, request, new("trial", trial.Plant.Name, "quick", "test", DateTimeOffset.UnixEpoch))
        {
            Advanced = advanced,
        };
}

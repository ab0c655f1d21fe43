using MimoRuntime.Design;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Tuning.Tests.Quick.Trials;
using static MimoRuntime.Tuning.Tests.Tracking.TrackingTrial;
using Verdict = MimoRuntime.Tuning.Tests.Quick.Trials.Verdict;

namespace MimoRuntime.Tuning.Tests.Tracking;

public class TrackingMethodTests
{
    [Theory]
    [InlineData(4, 70)]
    [InlineData(2, 40)]
    public void Other_margins_are_honoured(double gain, double phase)
    {
        var run = Run(Coarse(ShippedTrials.Of("wood-berry", 0, 1)), Defaults with { GainMargin = gain, PhaseMargin = phase });
        Assert.All(run.True.Margins, loop => Assert.True(loop.Gain >= 0.98 * gain && loop.Phase >= phase - 1, run.ToString()));
        Near.Percent(9.0 / (1.2 * gain), run.Result.Figures.Single(figure => figure.Name == "Kp").Value, 3);
    }

    [Theory]
    [InlineData("load")]
    [InlineData("stiction")]
    [InlineData("unsteady")]
    [InlineData("spike")]
    public void Trouble_during_the_test_does_not_spoil_the_result(string trouble)
    {
        var run = Run(Coarse(ShippedTrials.Troubled(trouble, seed: 2, inAuto: false)));
        Assert.True(run.Verdict == Verdict.Good, run.ToString());
        Assert.InRange(run.StepUsed, 0, 1 + 1e-9);
    }

    /// <summary>This method needs two days on the column, and the drift uses up the room in hours.</summary>
    [Fact]
    public void A_drift_that_takes_a_measurement_outside_its_limits_ends_the_test_for_that()
    {
        var run = Run(Coarse(ShippedTrials.Troubled("drift", seed: 2, inAuto: false)));
        Assert.Contains("xD is outside its limits", run.Refusal);

        // The record goes on to the end of the tuner's wait, but the engine has put the actuators back by the next scan.
        var left = Array.FindIndex(run.Record.Measurement(0).ToArray(), value => value < 94.5);
        Assert.InRange(left, 1, run.Record.Count - 2);
        Assert.All(run.Record.Actuator(0)[(left + 1)..].ToArray(), reflux => Assert.Equal(1.95, reflux, 1e-6));
        Assert.All(run.Record.Actuator(1)[(left + 1)..].ToArray(), steam => Assert.Equal(1.71, steam, 1e-6));
        Assert.InRange(run.StepUsed, 0, 1 + 1e-9);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    [InlineData(2, 7)]
    [InlineData(2, 19)]
    public void Plants_that_nobody_chose_end_with_their_margins(int size, int seed)
    {
        var run = Run(RandomTrials.Of(size, seed));
        Assert.True(run.Verdict == Verdict.Good, run.ToString());
    }

    [Theory]
    [InlineData("0.9/(120s+1)")]
    [InlineData("-0.9 exp(-40s)")]
    [InlineData("0.9 (1-60s) exp(-10s)/((120s+1)(40s+1))")]
    [InlineData("30 exp(-10s)/(300s+1)")]
    public void No_dead_time_no_lag_an_inverse_response_and_a_huge_gain_all_tune(string element)
    {
        var run = Run(Heater(element));
        Assert.True(run.Verdict == Verdict.Good, run.ToString());
    }

    [Theory]
    [InlineData("0", "No measurement answered power")]
    [InlineData("0.01 exp(-10s)/s", "settle")]
    public void A_plant_that_does_not_suit_is_refused_with_the_reason(string element, string reason) =>
        Assert.Contains(reason, Run(Heater(element)).Refusal);

    [Fact]
    public void An_actuator_with_no_room_is_named_with_its_limit_before_anything_moves()
    {
        var trial = Heater("0.9/(120s+1)");
        var plant = trial.Plant with { Actuators = [trial.Plant.Actuators[0] with { Nominal = 100 }] };
        var run = Run(trial with { Settings = trial.Settings with { Plants = [plant] } });
        Assert.Contains("power stands at 100, with no room before its upper limit of 100", run.Refusal);
        Assert.Equal(0, run.Record.Count);
    }

    [Fact]
    public void A_lead_that_would_shake_the_actuator_with_noise_gets_a_warning()
    {
        Assert.Contains(Run(ShippedTrials.Of("single-loop", 0.2, 1)).Result.Notes, note => note.Contains("noise will shake power"));
        Assert.DoesNotContain(Run(ShippedTrials.Of("single-loop", 0.002, 1)).Result.Notes, note => note.Contains("noise will shake"));
    }

    [Fact]
    public void A_plant_that_runs_on_between_the_steps_is_not_taken_for_one_that_has_stopped_oscillating()
    {
        var trial = Heater("0.9 exp(-20s)/(120s+1)");
        using var runtime = trial.Start();
        var stages = new HashSet<string>();
        var session = new TuningSession(trial.Plant, trial.Settings.Scan, Defaults, new("trial", "heater", "tracking", "test", default))
        {
            Advanced = state => runtime.Wait(
                TimeSpan.FromHours(state.Stage.StartsWith("step", StringComparison.Ordinal) && stages.Add(state.Stage) ? 1 : 0), default),
        }.Run(runtime, default);

        var run = new TrialResult(trial, session.Record, session.Result, session.State.Failure);
        Assert.True(run.Verdict == Verdict.Good, run.ToString());
    }

    [Fact]
    public void An_ill_conditioned_plant_is_refused_as_nearly_singular() =>
        Assert.Contains("singular", Run(ShippedTrials.Of("skogestad", 0, 1)).Refusal);

    [Fact]
    public void A_plant_that_changes_before_the_verification_starts_the_steps_again()
    {
        var trial = Heater("0.9 exp(-20s)/(120s+1)");
        var stages = new Dictionary<string, double>();
        Rehearsal.Run(trial.Settings, trial.Plant, new SimulatorOptions { Truth = trial.Truth }, Defaults, s => stages.TryAdd(
            s.Stage, s.ElapsedSeconds));
        var change = new ScenarioEvent(TimeSpan.FromSeconds(stages["step 5: verifying the gain margin"]), Effect.Gain, "heater.power", 1.4);

        var run = Run(trial with { Scenario = trial.Scenario with { Timeline = [change] } });
        Assert.Contains(run.Result.Notes, note => note.Contains("started again"));
        var changed = PlantModel.Unnamed(TimeUnit.Second, TransferMatrix.Parse(["1.26 exp(-20s)/(120s+1)"]));
        Assert.InRange(ClosedLoop.Analyze(changed, run.Result.Controller, trial.Settings.Scan).Margins[0].Gain, 2.45, 5);
    }

    private static Trial Coarse(Trial trial) => trial with { Settings = trial.Settings with { Scan = TimeSpan.FromSeconds(6) } };

    private static Trial Heater(string element) =>
        ShippedTrials.Of("single-loop", 0, 1) with { Truth = PlantModel.Unnamed(TimeUnit.Second, TransferMatrix.Parse([element])) };
}

using MimoRuntime.Design;
using MimoRuntime.Models;
using MimoRuntime.Tuning.Tests.Quick.Trials;
using static MimoRuntime.Tuning.Tests.Tracking.TrackingTrial;
using Verdict = MimoRuntime.Tuning.Tests.Quick.Trials.Verdict;

namespace MimoRuntime.Tuning.Tests.Tracking;

/// <summary>The method on the shipped examples, of which the first is its paper's.</summary>
public class TrackingExampleTests
{
    [Fact]
    public void Wood_Berry_without_noise_gives_the_papers_figures()
    {
        var run = Run(ShippedTrials.Of("wood-berry", 0, 1));
        var result = run.Result.In(TimeUnit.Minute);
        double Figure(string name) => result.Figures.Single(figure => figure.Name == name).Value;
        Assert.InRange(run.ParameterError, 0, 0.02);
        Near.Percent(9.0, Figure("GM(0)"), 3);
        Near.Percent(21.4, Figure("T(0)"), 3);
        Near.Percent(4.109, Figure("Ziegler-Nichols PI kc"), 3);
        Assert.All(((DiagonalController)result.Controller).Loops, loop => Near.Percent(3.0, ((PiLeadLoop)loop).Kp, 3));
        AssertPapersMargins(run);
        Assert.InRange(run.Duration.TotalMinutes, 0, 2500);
        foreach (var stepped in new[] { 0, 1 })
        {
            var step = TimeResponse.Of(Plants.WoodBerry, result.Controller, new StepScenario([new StepChange(stepped, 1, 0, false)], 150));
            Assert.InRange(step.Measurements[1 - stepped].Max(Math.Abs), 0, 0.02);
        }
    }

    [Fact]
    public void Wood_Berry_with_noise_meets_the_same_margins() => AssertPapersMargins(Run(ShippedTrials.WoodBerry(seed: 1, inAuto: true)));

    [Fact]
    public void The_demos_column_is_decoupled_through_its_noise()
    {
        var run = Run(ShippedTrials.Of("demo", 0.005, 1, "config/models/wood-berry.yaml"));
        Assert.True(run.Verdict == Verdict.Good, run.ToString());

        var step = TimeResponse.Of(Plants.WoodBerry, run.Result.Controller, new StepScenario([new StepChange(0, 1, 0)], 150));
        Assert.Equal(1, step.Measurements[0][^1], 0.05);
        Assert.InRange(step.Measurements[1].Max(Math.Abs), 0, 0.02);
    }

    [Theory]
    [InlineData("palmor", false)]
    [InlineData("boiler", false)]
    [InlineData("boiler", true)]
    [InlineData("ogunnaike-ray", false)]
    [InlineData("single-loop", false)]
    public void The_other_plants_tune_to_control_without_offset(string name, bool perChannel)
    {
        var run = Run(ShippedTrials.Of(name, 0, 1), Defaults with { PerChannel = perChannel });
        Assert.True(run.Verdict == Verdict.Good, run.ToString());
        var (model, loops) = (run.Trial.TrueModel, ((DiagonalController)run.Result.Controller).Loops);
        Assert.Equal(perChannel ? loops.Count : 1, loops.Distinct().Count());
        var step = TimeResponse.Of(
            model, run.Result.Controller, new StepScenario([new StepChange(0, 1, 0, false)], 8 * StepScenario.SettlingTime(model)));
        Assert.All(step.Measurements.Index(), y => Assert.Equal(y.Index == 0 ? 1 : 0, y.Item[^1], 1e-3));
    }

    private static void AssertPapersMargins(TrialResult run)
    {
        Assert.True(run.Result is not null, run.Refusal);
        Assert.All(run.True.Margins, loop => Assert.InRange(loop.Gain, 2.4, 3.0));
        Assert.All(run.True.Margins, loop => Assert.InRange(loop.Phase, 55, 90));
        Assert.InRange(run.StepUsed, 0, 1);
        Assert.InRange(run.RoomUsed, 0, 0.75);
    }
}

using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Tuning.Tests.Quick.Trials;
using static MimoRuntime.Tuning.Tests.Quick.Expect;

namespace MimoRuntime.Tuning.Tests.Quick;

/// <summary>A sample of what the benchmarks <c>quick/batch</c>, <c>quick/gallery</c> and <c>quick/mixed</c> run in full.</summary>
public class RealPlantTests
{
    [Fact]
    public void A_tenth_of_the_batch_is_tuned_in_a_few_periods_and_about_as_fast_as_the_best_PI()
    {
        Assert.Equal(133, BatchTrials.Processes.Count);
        var runs = Enumerable.Range(0, 14).Select(k => Good(BatchTrials.Of(10 * k))).ToArray();

        double[] periods = [.. runs.Select(run => run.Duration.TotalSeconds / BatchTrials.UltimatePeriod).Order()];
        Assert.InRange(periods[periods.Length / 2], 0, 8);
        Assert.InRange(periods[^1], 0, 20);
        Assert.All(runs, run => Assert.True(BatchTrials.SpeedRatio(run) >= 0.7, $"{run}: {BatchTrials.SpeedRatio(run)}"));
    }

    [Theory]
    [InlineData("tank")]
    [InlineData("kiln")]
    [InlineData("cold-heaters")]
    [InlineData("warm-up")]
    public void A_nonlinear_plant_is_tuned_in_time_and_then_settles(string name)
    {
        var run = Commissioning.Of(GalleryTrials.Of(name, 1));

        Assert.True(run.Test.Verdict == Trials.Verdict.Good, run.Test.ToString());
        Assert.InRange(run.Test.Duration, TimeSpan.Zero, GalleryTrials.TimeAllowed(name));
        Assert.True(run.Settles, $"{run}");
    }

    [Fact]
    public void A_level_among_self_regulating_loops_is_tuned_with_them() => Good(GalleryTrials.Of("evaporator", 2));

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(28)]
    [InlineData(35)]
    public void A_plant_that_first_goes_the_wrong_way_gets_the_sign_of_where_it_ends(int seed) => Good(RandomTrials.Reversing(seed));

    [Fact]
    public void Plants_with_several_troubles_at_once_get_their_margins() =>
        Assert.All(Enumerable.Range(1, 8), seed => Good(MixedTrials.Of(seed)));

    /// <summary>Here that path decides the sign of det G, and the first fits take its response for a wandering load.</summary>
    [Fact]
    public void A_slow_smooth_path_that_has_not_shown_yet_is_not_taken_for_absent() => Good(MixedTrials.Of(719));

    [Fact]
    public void A_level_gets_its_slope_and_no_gain()
    {
        var result = Good(GalleryTrials.Of("tank", 2)).Result;

        Near.Percent(-1.0 / 300, result.Parameters.Single(parameter => parameter.Name == "slope").Value, 10);
        Assert.DoesNotContain(result.Parameters, parameter => parameter.Name == "gain");
        Assert.Contains(result.Model.Warnings, warning => warning.Contains("did not see every response of level settle"));
        Near.Percent(-60.0 / 300, result.In(TimeUnit.Minute).Parameters.Single(parameter => parameter.Name == "slope").Value, 10);
    }

    [Fact]
    public void The_model_is_near_the_truth_over_the_periods_that_the_report_names()
    {
        var run = Good(GalleryTrials.Of("kiln", 2));
        double[] periods = [.. run.Result.Figures.Where(figure => figure.Name.Contains("model holds")).Select(figure => figure.Value)];

        Assert.Equal(2, periods.Length);
        Assert.All(periods.Append(Math.Sqrt(periods[0] * periods[1])), period =>
        {
            var s = new System.Numerics.Complex(0, Math.Tau / period);
            Assert.InRange(
                (run.Result.Model.Matrix[0, 0].Evaluate(s) / run.Trial.TrueModel.Matrix[0, 0].Evaluate(s) - 1).Magnitude, 0, 0.3);
        });
    }

    [Fact]
    public void A_reading_that_rests_on_one_code_is_not_taken_for_free_of_noise()
    {
        var trial = GalleryTrials.Of("cold-heaters", 1);
        var run = Good(trial with { Scenario = trial.Scenario with { Noise = 0.001 } });

        Assert.All(run.Result.Noise, noise => Assert.InRange(noise, 0.99 * 0.32 / Math.Sqrt(12), 0.32));
    }

    [Fact]
    public void A_reading_that_never_changes_is_named_as_the_cause()
    {
        var trial = BatchTrials.Of(8);
        var run = (trial with { Scenario = new Scenario { Timeline = [new(default, Effect.Quantise, "plant.y1", 150)] } }).Run();

        Assert.Contains("the reading of y1 has never changed", run.Refusal);
    }
}

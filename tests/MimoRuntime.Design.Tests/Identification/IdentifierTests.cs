using MimoRuntime.Design.Identification;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

public class IdentifierTests
{
    private readonly SteppedLog log = new(1500, seed: 1, jitter: 0.4);

    [Fact]
    public void Clean_data_give_each_element_its_form_and_a_dead_time_between_samples()
    {
        double[] a = log.Input(), b = log.Input(), c = log.Input();
        var fit = Fit([a, b, c], log.Output(0, log.Response(a, 2, 30, 7.3), log.Response(b, -0.8, 45, 2.6, secondLag: 12)));

        Is(fit.Elements[0], 2, 30, 7.3, percent: 0.1);
        Is(fit.Elements[1], -0.8, 45, 2.6, percent: 0.1);
        Assert.Null(fit.Elements[0].SecondLag);
        Near.Percent(12, fit.Elements[1].SecondLag.Value.Value, 0.1);
        Assert.True(fit.Model.Matrix[0, 2].IsZero);
    }

    [Fact]
    public void The_stated_uncertainty_is_the_real_one()
    {
        var scores = Enumerable.Range(1, 25).SelectMany(seed =>
        {
            var other = new SteppedLog(600, seed);
            var input = other.Input();
            var output = other.Output(0.5, other.Response(input, 2, 30, 7.3));
            var element = Identifier.Fit(new(TimeUnit.Second, other.Times, [new("u", input)], [new("y", output)])).Elements[0];
            return new[] { (element.Gain, 2), (element.Lag.Value, 30), (element.Delay.Value, 7.3) };
        }).Select(pair => (pair.Item1.Value - pair.Item2) / pair.Item1.Uncertainty);

        // A standard normal variable has a root mean square of one; 75 of them fix it to about a tenth.
        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.7, 1.3);
    }

    [Fact]
    public void Drift_and_an_unsteady_start_are_not_taken_for_the_plant()
    {
        var input = log.Input();
        var output = log.Output(0.1, log.Response(input, 2, 30, 7.3), [.. log.Times.Select(t => 0.004 * t + 15 * Math.Exp(-t / 30))]);

        var fit = Fit([input], output);

        Is(fit.Elements[0], 2, 30, 7.3, percent: 1);
        Assert.Equal(["initial-state", "drift"], fit.Beside.Select(finding => finding.Kind));
        Near.Percent(15, fit.Beside[0].Size, 5);
        Near.Percent(0.004, fit.Beside[1].Size, 5);
        Assert.Equal(fit.Beside.Select(finding => finding.Text), fit.Model.Warnings);

        // The model alone is left with the drift and the start, which the whole fit and its predictions explain.
        var unexplained = log.Times.Select(t => 0.004 * t + 15 * Math.Exp(-t / 30)).ToArray();
        var mean = unexplained.Average();
        Near.Percent(Math.Sqrt(unexplained.Average(value => (value - mean) * (value - mean))), fit.Rows[0].ModelRms, 2);
        Near.Percent(0.1, fit.Rms[0], 5);
        Assert.InRange(fit.Rows[0].HeldOutRms, fit.Rms[0], 0.11);
    }

    [Fact]
    public void Spikes_are_counted_and_set_aside_like_missing_values()
    {
        var input = log.Input();
        var output = log.Output(0.1, log.Response(input, 2, 30, 7.3));
        (output[400], output[900]) = (500, -300);
        Array.Fill(output, double.NaN, 600, 40);

        var fit = Fit([input], output);

        Is(fit.Elements[0], 2, 30, 7.3, percent: 1);
        Assert.Contains(fit.Warnings, warning => warning.Contains("2 outliers"));
    }

    [Fact]
    public void A_load_step_is_found_and_reported()
    {
        var input = log.Input();
        var load = log.Response([.. log.Times.Select(t => t < 700 ? 0.0 : 1)], 8, 20, 0);

        var fit = Fit([input], log.Output(0.1, log.Response(input, 2, 30, 7.3), load));

        Is(fit.Elements[0], 2, 30, 7.3, percent: 1);
        Assert.Contains(fit.Warnings, warning => warning.Contains("load step"));
    }

    [Fact]
    public void Inputs_that_never_moved_or_moved_only_together_are_named_and_not_fitted()
    {
        double[] free = log.Input(), twin = log.Input();
        var fit = Fit(
            [free, [.. free.Select(_ => 5.0)], twin, [.. twin.Select(value => 100 - 2 * value)]],
            log.Output(0.05, log.Response(free, 2, 30, 7.3), log.Response(twin, 1, 20, 3)));

        Assert.Equal(["u2", "u3", "u4"], fit.NotFitted);
        Is(Assert.Single(fit.Elements), 2, 30, 7.3, percent: 1);
        Assert.Contains("\"u2\" never moved", fit.Warnings[0]);
        Assert.Contains("\"u3\" and \"u4\" moved only together", fit.Warnings[1]);
    }

    [Fact]
    public void A_gain_whose_response_never_settled_is_flagged()
    {
        var input = log.Input();

        var fit = Fit([input], log.Output(0.1, log.Response(input, 20, 2000, 5)));

        Assert.False(fit.Elements[0].GainIsFixed);
        Assert.Contains(fit.Warnings, warning => warning.Contains("not enough to find the gain"));
    }

    [Fact]
    public void A_gain_that_may_have_either_sign_puts_the_models_signs_in_doubt()
    {
        var input = log.Input(dwell: 400);
        var response = log.Response(input, 0.05, 30, 7.3);

        var (clear, buried) = (log.Output(0.01, response), log.Output(0.01, response, log.Response(log.Input(dwell: 20), 1, 200, 0)));

        Assert.False(Fit([input], clear).Model.SignsInDoubt);
        Assert.True(Fit([input], buried).Model.SignsInDoubt);
    }

    [Fact]
    public void A_step_just_before_the_first_row_is_taken_from_zero_and_flagged_unless_its_start_is_given()
    {
        var brief = new SteppedLog(300, seed: 2);
        var output = brief.Output(0.05, [.. brief.Times.Select(t => t < 4 ? 0 : 14 * (1 - Math.Exp(-(t - 4) / 40)))]);
        var input = new LoggedSignal("u", [.. brief.Times.Select(_ => 70.0)]);

        var assumed = Identifier.Fit(new(TimeUnit.Second, brief.Times, [input], [new("y", output)]));
        var told = Identifier.Fit(new(TimeUnit.Second, brief.Times, [input with { Before = 50 }], [new("y", output)]));

        Near.Percent(0.2, assumed.Elements[0].Gain.Value, 1);
        Assert.False(assumed.Elements[0].GainIsFixed);
        Assert.Contains("--before", Assert.Single(assumed.Warnings));
        Is(told.Elements[0], 0.7, 40, 4, percent: 5);
    }

    [Fact]
    public void A_measured_load_gets_a_column_of_its_own()
    {
        double[] valve = log.Input(), feed = log.Input();
        var output = log.Output(0.1, log.Response(valve, 2, 30, 7.3), log.Response(feed, -0.6, 50, 12));

        var model = Identifier.Fit(new(TimeUnit.Second, log.Times, [new("u", valve)], [new("y", output)]) { Loads = [new("feed", feed)] })
            .Model;

        Assert.Equal(["u", "feed"], model.Inputs.Concat(model.Loads));
        Near.Percent(2, model.Matrix[0, 0].StaticGain, 1);
        Near.Percent(-0.6, model.LoadMatrix[0, 0].StaticGain, 1);
        Near.Percent(12, model.LoadMatrix[0, 0].DeadTime, 3);
    }

    [Fact]
    public void Backlash_is_found_and_the_model_is_that_of_the_plant_behind_it()
    {
        var demand = log.Input(dwell: 40);
        var position = demand[0];
        double[] moved = [.. demand.Select(value => position = Math.Clamp(position, value - 1.5, value + 1.5))];

        var fit = Fit([demand], log.Output(0.1, log.Response(moved, 2, 30, 7.3)));

        Is(fit.Elements[0], 2, 30, 7.3, percent: 2);
        Assert.Equal("backlash", Assert.Single(fit.Beside).Kind);
        Near.Percent(3, fit.Beside[0].Size, 5);
    }

    [Fact]
    public void Of_a_log_too_long_for_its_fast_plant_a_stretch_is_fitted_and_the_run_still_covers_it_all()
    {
        var longer = new SteppedLog(25_000, seed: 3);
        var input = longer.Input(dwell: 200);
        var output = longer.Output(0.1, longer.Response(input, 2, 6, 2.4));

        var fit = Identifier.Fit(new(TimeUnit.Second, longer.Times, [new("u", input)], [new("y", output)]));

        Is(fit.Elements[0], 2, 6, 2.4, percent: 1);
        Assert.Contains(fit.Warnings, warning => warning.Contains("10000 busiest rows"));
        Assert.InRange(Math.Sqrt(fit.FreeRun(0).Zip(output, (run, value) => Math.Pow(run - value, 2)).Average()), 0.09, 0.11);
    }

    [Fact]
    public void A_log_in_which_nothing_moved_is_refused() => Assert.Contains(
        "never moved", Assert.Throws<JobFailedException>(() => Fit([[.. log.Times.Select(_ => 1.0)]], log.Output(0.1))).Message);

    private static void Is(ElementEstimate element, double gain, double lag, double delay, double percent)
    {
        Near.Percent(gain, element.Gain.Value, percent);
        Near.Percent(lag, element.Lag.Value.Value, percent);
        Near.Percent(delay, element.Delay.Value.Value, percent);
        Assert.True(element.GainIsFixed);
    }

    private IdentifiedModel Fit(double[][] inputs, double[] output) => Identifier.Fit(
        new(TimeUnit.Second, log.Times, [.. inputs.Select((values, j) => new LoggedSignal($"u{j + 1}", values))], [new("y", output)]));
}

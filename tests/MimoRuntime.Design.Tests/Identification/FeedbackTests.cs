using MimoRuntime.Design.Identification;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

public class FeedbackTests
{
    [Fact]
    public void Moves_of_the_setpoint_give_an_unbiased_gain_even_if_the_setpoint_was_not_logged()
    {
        var verdicts = Enumerable.Range(1000, 6).Select(seed => Assert.Single(Verdict.Of(RandomLogs.InAuto(seed, true).Trial))).ToArray();

        Assert.All(verdicts, verdict => Assert.True(verdict.IsCovered || !verdict.Element.GainIsFixed, verdict.ToString()));
        Assert.InRange(verdicts.Where(verdict => verdict.Element.GainIsFixed).Average(verdict => verdict.Error), -0.1, 0.1);
    }

    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(1, 0.1)]
    [InlineData(4, 0.01)]
    public void A_fixed_setpoint_gives_no_gain_however_coarsely_the_loop_was_logged(int every, double code)
    {
        foreach (var log in Enumerable.Range(0, 10).Select(seed => RandomLogs.InAuto(seed, setpointMoves: false).Trial.Log))
        {
            double[] Logged(IEnumerable<double> values) => [.. values.Where((_, k) => k % every == 0)];
            var valve = Logged(log.Inputs[0].Values.Select(value => code * Math.Round(value / code)));
            var coarse = new PlantLog(log.TimeUnit, Logged(log.Times), [new("u", valve)], [new("y", Logged(log.Outputs[0].Values))]);

            Assert.Contains("in auto with a fixed setpoint", Assert.Throws<JobFailedException>(() => Identifier.Fit(coarse)).Message);
        }
    }

    [Fact]
    public void An_input_that_moves_smoothly_or_is_logged_with_noise_is_not_taken_for_a_controllers()
    {
        foreach (var random in Enumerable.Range(0, 10).Select(seed => new Random(seed)))
        {
            // The plant runs four times as fast as the log, so the output gives away what the input did between two rows.
            var smooth = random.Coloured(2400, 3, memory: 80);
            var path = new SimulatedPath(2, [40], damping: 1, delay: 0);
            double[] Logged(IEnumerable<double> values) => [.. values.ToArray().Where((_, k) => k % 4 == 0)];
            var output = Logged(smooth.Select(value => path.Next(value) + 0.002 * random.Normal()));
            var steps = RandomLogs.InManual(random.Next()).Log;
            var noisy = new LoggedSignal("u", [.. steps.Inputs[0].Values.Select(value => value + 0.2 * random.Normal())]);

            Assert.Empty(new PreparedLog(
                new(TimeUnit.Second, [.. output.Select((_, k) => 4.0 * k)], [new("u", Logged(smooth))], [new("y", output)])).InAuto);
            Assert.Empty(new PreparedLog(steps with { Inputs = [noisy] }).InAuto);
        }
    }

    [Fact]
    public void Known_modes_and_setpoints_decide_whatever_the_data_look_like()
    {
        var (trial, setpoint) = RandomLogs.InAuto(2, setpointMoves: true);
        PlantLog With(LoopMode mode, double[] target) => trial.Log with
        {
            Inputs = [trial.Log.Inputs[0] with { Modes = [.. setpoint.Select(_ => mode)], Setpoint = target }],
        };

        Assert.Equal([0], new PreparedLog(With(LoopMode.Auto, setpoint)).InAuto);
        Assert.Equal([0], new PreparedLog(With(LoopMode.Test, new double[setpoint.Length])).InAuto);
        Assert.Empty(new PreparedLog(With(LoopMode.Manual, setpoint)).InAuto);
        Assert.Contains(
            "in auto with a fixed setpoint",
            Assert.Throws<JobFailedException>(() => new PreparedLog(With(LoopMode.Auto, new double[setpoint.Length]))).Message);
    }

    [Fact]
    public void Beside_a_loop_that_only_regulated_the_other_gains_are_not_called_fixed()
    {
        var log = new SteppedLog(800, seed: 1);
        var stepped = log.Input();
        double[] first = log.Output(0.1, log.Response(stepped, 2, 30, 7.3)), second = log.Output(0.1, log.Response(stepped, 0.1, 30, 2));
        var regulating = new LoggedSignal("b", [.. second.Select(value => 90 - 2 * value)]);

        var fit = Identifier.Fit(new(TimeUnit.Second, log.Times, [new("a", stepped), regulating], [new("y", first), new("z", second)]));

        Assert.Equal(["b"], fit.NotFitted);
        Assert.Contains("\"b\" was moved by feedback alone", fit.Warnings[0]);
        Assert.All(fit.Elements, element => Assert.False(element.GainIsFixed));
    }
}

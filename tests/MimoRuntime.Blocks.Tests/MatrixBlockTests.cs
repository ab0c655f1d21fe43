using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks.Tests;

public class MatrixBlockTests
{
    private static readonly Dictionary<string, Func<double, double>> StepResponses = new()
    {
        ["2/(5s+1)"] = t => 2 * (1 - Math.Exp(-t / 5)),
        ["(4s+1)/(0.04s+1)"] = t => 1 + 99 * Math.Exp(-t / 0.04),
        ["1/(2s+1)^2"] = t => 1 - (1 + t / 2) * Math.Exp(-t / 2),
        ["1/(s^3+3s^2+3s+1)"] = t => 1 - (1 + t + t * t / 2) * Math.Exp(-t),
        ["(1-s)/(s+1)^2"] = t => 1 - (1 + 2 * t) * Math.Exp(-t),
        ["2/(s^2+2s+2)"] = t => 1 - Math.Exp(-t) * (Math.Cos(t) + Math.Sin(t)),
        ["2/((s^2+2s+2)(s+1))"] = t => 1 - Math.Exp(-t) * (2 + Math.Sin(t) - Math.Cos(t)),
        ["1/(s(s+1))"] = t => t - 1 + Math.Exp(-t),
        ["3 + 1/(s+1)"] = t => 4 - Math.Exp(-t),
    };

    public static TheoryData<string> Elements => [.. StepResponses.Keys];

    [Theory]
    [MemberData(nameof(Elements))]
    public void A_held_step_follows_the_closed_form_for_whole_and_fractional_delays(string element)
    {
        foreach (var delay in new[] { 0, 0.07, 0.6, 1.234 })
        {
            var block = Block($"({element}) exp(-{delay}s)", 0.2, Hold.Constant);
            for (var k = 1; k < 100; k++)
            {
                var since = k * 0.2 - delay;
                Assert.Equal(since < 1e-9 ? 0 : StepResponses[element](since), Step(block, 1), 1e-9);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.37)]
    [InlineData(2.5)]
    public void A_lead_whose_lag_is_far_below_the_scan_follows_a_ramp_exactly(double delay)
    {
        var block = Block($"(4s+1) exp(-{delay}s)/(0.04s+1)", 1, Hold.Linear);
        for (var k = 0; k < 20; k++)
        {
            var since = Math.Max(0, k - delay);
            Assert.Equal(since + 3.96 * (1 - Math.Exp(-since / 0.04)), Step(block, k), 1e-10);
        }
    }

    [Fact]
    public void Lags_of_400_minutes_keep_their_digits_at_a_scan_of_10_ms()
    {
        var block = Block("1/(24000s+1) + 1/(24000s+1)^2", 0.01, Hold.Constant);
        var output = 0.0;
        for (var k = 0; k < 2_400_000; k++)
        {
            output = Step(block, 1);
        }

        Assert.Equal(2 - 3 / Math.E, output, 1e-9);
    }

    [Theory]
    [InlineData(Hold.Constant)]
    [InlineData(Hold.Linear)]
    public void The_sampled_response_is_what_a_sine_gets(Hold hold)
    {
        var block = Block("(3s+1) exp(-0.9s)/((s^2+s+1)(2s+1)) + 0.5 exp(-0.3s)", 0.5, hold);
        var response = block.Response(new Complex(0, 1.3))[0, 0];
        for (var k = 0; k < 300; k++)
        {
            var output = Step(block, Math.Cos(1.3 * 0.5 * k));
            var time = 0.5 * (hold == Hold.Constant ? k + 1 : k);
            Assert.True(k < 200 || Math.Abs((response * Complex.FromPolarCoordinates(1, 1.3 * time)).Real - output) < 1e-9);
        }
    }

    [Fact]
    public void A_dead_time_too_long_for_memory_is_refused() =>
        Assert.Contains("longer scan", Assert.Throws<BadInputException>(() => Block("exp(-1e9*s)", 0.001, Hold.Linear)).Message);

    private static MatrixBlock Block(string element, double scan, Hold hold) => new(TransferMatrix.Parse([element]), scan, hold);

    private static double Step(MatrixBlock block, double input)
    {
        Span<double> output = [0];
        block.Step([input], output);
        return output[0];
    }
}

using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

public class ClosedLoopTests
{
    internal static PlantModel Plant(params string[][] rows) => PlantModel.Unnamed(TimeUnit.Second, TransferMatrix.Parse(rows));

    internal static DiagonalController Loops(params LoopController[] loops) => new(TimeUnit.Second, loops);

    [Theory]
    [InlineData(0.157, 0.1, 1.0, true)]
    [InlineData(1.5, 0.1, 0, true)]
    [InlineData(0.157, 0.1, 1.5, false)]
    [InlineData(2.0, 0.1, 0, false)]
    [InlineData(5.0, 0.1, 0, false)]
    [InlineData(0.157, 0.1, 1.66, false)]
    [InlineData(0.157, 0.1, 1.31, false)]
    public void Ideal_PID_on_Wood_Berry_gets_the_true_verdicts_of_Luans_example(double kp, double ki, double kd, bool stable)
    {
        var controller = new DiagonalController(TimeUnit.Minute, [new PidLoop(kp, kp / ki, kd / kp), new PidLoop(-0.1036, 0.1036 / 0.002)]);
        Assert.Equal(stable, ClosedLoop.IsStable(Plants.WoodBerry, controller));
    }

    [Fact]
    public void Tsays_controller_has_its_exact_margins_and_gamma()
    {
        var analysis = ClosedLoop.Analyze(Plants.WoodBerry, Plants.TsayController);
        Assert.True(analysis.Stable);
        Assert.Equal(0.937, analysis.Gamma, 0.005);
        Assert.All(analysis.Margins, margins =>
        {
            Near.Percent(2.644, margins.Gain, 0.1);
            Near.Percent(62.35, margins.Phase, 0.1);
            Near.Percent(0.4545, margins.PhaseCrossings[0].Frequency, 0.1);
        });
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1)]
    [InlineData(36000)]
    public void An_integrator_with_dead_time_is_stable_up_to_a_gain_of_half_pi_at_any_time_scale(double delay)
    {
        var plant = PlantModel.Unnamed(TimeUnit.Second, TransferMatrix.Diagonal([TransferFunction.FirstOrder(1, 5 * delay, delay)]));
        DiagonalController At(double gain) => Loops(new PidLoop(5 * gain, 5 * delay));
        Assert.True(ClosedLoop.IsStable(plant, At(0.9999 * Math.PI / 2)));
        Assert.False(ClosedLoop.IsStable(plant, At(1.0001 * Math.PI / 2)));
        var margins = ClosedLoop.Analyze(plant, At(0.5)).Margins[0];
        Assert.Equal(Math.PI, margins.Gain, 1e-5);
        Assert.Equal(90 - double.RadiansToDegrees(0.5), margins.Phase, 1e-4);
        Near.Percent((Math.PI - 1) * delay, margins.Delay, 1e-3);
    }

    [Theory]
    [InlineData(0.9999, true)]
    [InlineData(1.0001, false)]
    public void Equal_loops_that_near_their_limit_together_are_not_missed_in_any_units(double share, bool stable)
    {
        var plant = Plant(["1e6 exp(-s)/(s+1)", "1e9/(s+1)"], ["0", "1e-6 exp(-s)/(s+1)"]);
        var gain = share * Math.PI / 2;
        Assert.Equal(stable, ClosedLoop.IsStable(plant, Loops(new PidLoop(1e-6 * gain, 1), new PidLoop(1e6 * gain, 1))));
    }

    [Theory]
    [InlineData(1.5, true)]
    [InlineData(1.6, false)]
    public void A_loop_of_milliseconds_is_judged_beside_one_of_hours(double gain, bool stable)
    {
        var plant = Plant(["exp(-0.001s)/(0.001s+1)", "0.01 exp(-900s)/(3600s+1)"], ["0.01/(3600s+1)", "exp(-3600s)/(7200s+1)"]);
        Assert.Equal(stable, ClosedLoop.IsStable(plant, Loops(new PidLoop(gain, 0.001), new PidLoop(0.5, 7200))));
    }

    [Theory]
    [InlineData("exp(-s)/s", 1.5, null, 0, true)]
    [InlineData("exp(-s)/s", 1.6, null, 0, false)]
    [InlineData("exp(-s)/s", 0.5, 8.0, 0, true)]
    [InlineData("exp(-s)/s", 0.5, 0.9, 0, false)]
    [InlineData("exp(-s)/s", 0, null, 0, false)]
    [InlineData("1/s^2", 1, null, 1, true)]
    [InlineData("1/s^2", 1, null, 0, false)]
    [InlineData("exp(-0.2s)/(s-1)", 2, null, 0, true)]
    [InlineData("exp(-0.2s)/(s-1)", 0.9, null, 0, false)]
    [InlineData("exp(-1.1s)/(s-1)", 1.1, null, 0, false)]
    [InlineData("1/(s+1)^3", 7.9, null, 0, true)]
    [InlineData("1/(s+1)^3", 8.1, null, 0, false)]
    [InlineData("1/(s+1)", -0.9, null, 0, true)]
    [InlineData("1/(s+1)", -1.1, null, 0, false)]
    [InlineData("1/(s+1)", 1e-6, 1.0, 0, true)]
    [InlineData("1/(s+1)", -1e-6, 1.0, 0, false)]
    [InlineData("1/(s+1)", 1e7, 1.0, 0, true)]
    [InlineData("1/(s+1)", 5, 1.0, 2, true)]
    [InlineData("s/(s+1)^2", 1, 1.0, 0, false)]
    [InlineData("2", 3, 1.0, 0, true)]
    [InlineData("exp(-s)", 0.99, null, 0, true)]
    [InlineData("exp(-s)", 1.01, null, 0, false)]
    [InlineData("exp(-s)", 0.1, null, 0.01, false)]
    [InlineData("1/((s^2+0.002s+1)(s+1))", 0.0039, null, 0, true)]
    [InlineData("1/((s^2+0.002s+1)(s+1))", 0.0041, null, 0, false)]
    public void Single_loops_get_the_verdict_of_their_closed_forms(string plant, double kc, double? ti, double td, bool stable)
    {
        Assert.Equal(stable, ClosedLoop.IsStable(Plant([plant]), Loops(new PidLoop(kc, ti, td))));
        Assert.Equal(stable, ClosedLoop.Analyze(Plant([plant]), Loops(new PidLoop(kc, ti, td))).Stable);
    }

    [Fact]
    public void A_pole_that_elements_share_counts_by_its_rank()
    {
        var loops = Loops(new PidLoop(1, null), new PidLoop(1, null));
        Assert.True(ClosedLoop.IsStable(Plant(["1/(s-1)", "1/(s-1)"], ["1/(s-1)", "1/(s-1)"]), loops));
        Assert.True(ClosedLoop.IsStable(Plant(["1/s", "1/s"], ["1/s", "1/s"]), loops));
        Assert.False(ClosedLoop.IsStable(Plant(["2/(s-1)", "0"], ["0", "0.5/(s-1)"]), loops));
    }

    [Fact]
    public void A_singular_integral_gain_is_not_stable()
    {
        var plant = Plant(["0.1/(s+1)", "0.3/(2s+1)"], ["0.2/(3s+1)", "0.6/(s+1)"]);
        Assert.False(ClosedLoop.IsStable(plant, Loops(new PidLoop(1, 3), new PidLoop(1, 3))));
        Assert.True(ClosedLoop.IsStable(plant, Loops(new PidLoop(1, 3), new PidLoop(1, null))));
    }

    [Fact]
    public void A_conditionally_stable_loop_has_a_margin_each_way()
    {
        // (s − 1)(0.1s + 1)² + k is stable for 1 < k < 16.2.
        var margins = ClosedLoop.Analyze(Plant(["1/((s-1)(0.1s+1)^2)"]), Loops(new PidLoop(4, null))).Margins[0];
        Assert.Equal(16.2 / 4, margins.Gain, 1e-5);
        Assert.Equal(0.25, margins.GainReduction, 1e-5);
    }

    [Fact]
    public void A_sampled_lag_is_stable_up_to_its_closed_form_gain()
    {
        var (plant, scan, limit) = (Plant(["1/(s+1)"]), TimeSpan.FromSeconds(0.5), 1 / Math.Tanh(0.25));
        Assert.False(ClosedLoop.IsStable(plant, Loops(new PidLoop(1.001 * limit, null)), scan));
        var analysis = ClosedLoop.Analyze(plant, Loops(new PidLoop(limit / 2, null)), scan);
        Assert.True(analysis.Stable);
        Assert.Equal(2, analysis.Margins[0].Gain, 1e-6);
    }

    [Fact]
    public void The_sampled_loop_is_that_of_the_blocks_that_run()
    {
        var lag = TransferMatrix.Parse(["(9s+1)/(4s+1)", "0.2 exp(-0.7s)/(s+1)"], ["0.1", "(3s+1)/(2s+1)"]);
        TransferFunction[] loads = [TransferFunction.FirstOrder(1, 4, 1.1), TransferFunction.FirstOrder(1, 2, 3)];
        Controller[] controllers = [Plants.TsayController, new TwoDofController(TimeUnit.Minute, lag, loads, lag, loads)];
        foreach (var controller in controllers)
        {
            var point = new FeedbackLoop(Plants.WoodBerry, controller, TimeSpan.FromSeconds(18)).At(new Complex(0, 0.8));
            Assert.True((ControllerBlock.Build(controller, 0.3).Response(point.S) - point.Controller.ToMatrix()).FrobeniusNorm() < 1e-10);
            Assert.True((new MatrixBlock(Plants.WoodBerry.Matrix, 0.3, Hold.Constant).Response(point.S) - point.Plant.ToMatrix())
                .FrobeniusNorm() < 1e-10);
        }
    }

    [Fact]
    public void An_undamped_plant_is_refused_by_name() => Assert.Contains(
        "undamped", Assert.Throws<JobFailedException>(() => ClosedLoop.IsStable(Plant(["1/(s^2+1)"]), Loops(new PidLoop(1, 1)))).Message);
}

using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks.Tests;

public class ControllerBlockTests
{
    [Fact]
    public void Tsays_controller_gives_the_reference_IAE_on_the_Wood_Berry_column()
    {
        const double scan = 1 / 60.0;
        var plant = new MatrixBlock(Plants.WoodBerry.Matrix, scan, Hold.Constant);
        var controller = ControllerBlock.Build(Plants.TsayController, TimeSpan.FromSeconds(1));
        double[] y = [0, 0], u = [0, 0];
        var iae = 0.0;
        for (var k = 0; k < 160 * 60; k++)
        {
            double[] r = [1, k >= 80 * 60 ? 1 : 0];
            iae += (Math.Abs(r[0] - y[0]) + Math.Abs(r[1] - y[1])) * scan;
            controller.Step(r, y, u);
            plant.Step(u, y);
        }

        Near.Percent(16.37, iae, 1);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.0001)]
    public void A_PI_lead_loop_follows_its_closed_form_on_a_ramp(double lag)
    {
        const double kp = 3, ki = 0.2, lead = 4;
        var block = ControllerBlock.Build(
            new DiagonalController(TimeUnit.Second, [new PiLeadLoop(kp, ki, lead, lag)]), TimeSpan.FromSeconds(0.5));
        double[] u = [0];
        for (var t = 0.0; t < 10; t += 0.5)
        {
            block.Step([t], [0], u);
            var settling = 1 - Math.Exp(-t / lag);
            Assert.Equal(kp * (t + (lead - lag) * settling) + ki * (t * t / 2 + (lead - lag) * (t - lag * settling)), u[0], 1e-9);
        }
    }

    [Fact]
    public void The_sampled_controller_approaches_the_continuous_one_at_a_fast_scan()
    {
        var s = new Complex(0, 0.3);
        var sampled = ControllerBlock.Build(Plants.TsayController, TimeSpan.FromMilliseconds(100)).Response(s);
        Assert.Equal(0, (sampled - Plants.TsayController.Evaluate(s)).FrobeniusNorm(), 1e-5);
    }
}

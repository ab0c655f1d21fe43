using MimoRuntime.Models;
using static MimoRuntime.Design.Tests.ClosedLoopTests;

namespace MimoRuntime.Design.Tests;

public class TimeResponseTests
{
    /// <summary>Each loop is kc, ti, td and tf; a filter that is not given is td/10.</summary>
    [Theory]
    [InlineData("wood-berry", "0.5004 10.543; -0.0874 7.3194", 0.470, 22.27)]
    [InlineData("wood-berry", "0.66 10.55 0.02; -0.11 7.54 1.04", 0.461, 18.87)]
    [InlineData("wood-berry", "1.0483 14.419; -0.0822 5.510", 0.470, 19.58)]
    [InlineData("wood-berry", "0.4524 5.204 1.313; -0.1618 6.331 2.142", 0.470, 14.48)]
    [InlineData("vinante-luyben", "-1.83 6.71 0.090; 5.54 8.84 0.002", 0.530, 5.53)]
    [InlineData("vinante-luyben", "-2.6018 6.443 0.142; 5.1604 4.962 0.238", 0.530, 4.19)]
    [InlineData("ogunnaike-ray", "2.25 7.12 2.58 4.37; -0.49 6.44 3.37 5.65; 4.83 3.11 10.16 5.74", 0.046, 242.5)]
    [InlineData("ogunnaike-ray", "1.51 16.4; -0.30 18; 2.63 6.61", 0.035, 359.4)]
    public void The_reference_controllers_have_their_gamma_and_IAE(string plant, string loops, double gamma, double iae)
    {
        var controller = new DiagonalController(
            TimeUnit.Minute, [.. loops.Split("; ").Select(text => text.Split(' ').Select(double.Parse).ToArray())
            .Select(own =>
                new PidLoop(own[0], own[1], own.ElementAtOrDefault(2), own.Length > 3 ? own[3] : own.ElementAtOrDefault(2) / 10))]);
        Assert.Equal(gamma, ClosedLoop.Analyze(Plants.Shipped(plant), controller).Gamma, 0.005);
        Near.Percent(iae, TimeResponse.Of(Plants.Shipped(plant), controller, PaperValues.Steps(plant)).Iae, 1);
    }

    [Fact]
    public void Tsays_controller_has_its_IAE_and_no_interaction()
    {
        var response = TimeResponse.Of(Plants.WoodBerry, Plants.TsayController, PaperValues.Steps("wood-berry"));
        Near.Percent(16.37, response.Iae, 1);
        Assert.True(response.Interaction < response.Iae / 50);
    }

    [Fact]
    public void A_load_leaves_the_error_that_the_integral_needs_to_cancel_it()
    {
        // The error keeps its sign, so its integral is load/ki, and the actuator travels by the load.
        var response = TimeResponse.Simulate(Plant(["2/(s+1)"]), Loops(new PidLoop(0.25, 1)), [new(0, 3, 5, IsLoad: true)], 60);
        Near.Percent(12, response.Iae, 0.01);
        Near.Percent(3, response.Effort, 0.01);
    }

    [Theory]
    [InlineData("xB=1@80", 1, 1, 80, false)]
    [InlineData(" steam = -2.5e-1 @ 90 s", 1, -0.25, 1.5, true)]
    [InlineData("1=3", 0, 3, 0, false)]
    public void A_step_is_read_by_name_or_number(string text, int index, double size, double time, bool load) =>
        Assert.Equal(new StepChange(index, size, time, load), StepChange.Parse(text, Plants.WoodBerry));

    [Theory]
    [InlineData("xD")]
    [InlineData("xD=1@-1")]
    [InlineData("xD=NaN@0")]
    [InlineData("xD=1@5 weeks")]
    [InlineData("top=1@0")]
    [InlineData("0=1@0")]
    public void Anything_else_is_no_step(string text) => Assert.Throws<BadInputException>(() => StepChange.Parse(text, Plants.WoodBerry));
}

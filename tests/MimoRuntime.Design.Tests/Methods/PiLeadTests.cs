using MimoRuntime.Design.Decoupling;
using MimoRuntime.Design.Methods.PiLead;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests.Methods;

public class PiLeadTests
{
    private static readonly DesignOptions Options = new("pi-lead");

    [Theory]
    [InlineData("wood-berry", 1, 0, 0, 8.995, 0.2930, double.NaN)]
    [InlineData("wood-berry", 3.013, 0.172, 0, 2.472, 0.2560, 37.26)]
    [InlineData("wood-berry", 3.013, 0.172, 4.08, 2.644, 0.4545, 62.35)]
    [InlineData("boiler", 1, 0, 0, 7.046, 0.0870, double.NaN)]
    [InlineData("boiler", 2.314, 0.0615, 17.33, 2.385, 0.1421, 60.40)]
    public void A_channel_has_the_exact_margins_of_the_papers_controllers(
        string name, double kp, double ki, double lead, double gain, double crossover, double phase)
    {
        var plant = Plants.Shipped(name).Matrix;
        var margins = Channel.Of(plant, Decoupler.Adjugate(plant), 0, null).Margins(new PiLeadLoop(kp, ki, lead, lead / 100));
        Near.Percent(gain, margins.Gain, 0.1);
        Near.Percent(crossover, margins.PhaseCrossover, 0.1);
        Assert.Equal(double.IsNaN(phase) ? double.PositiveInfinity : phase, margins.Phase, 0.05);
    }

    [Fact]
    public void A_measured_point_off_the_crossing_corrects_a_wrong_gain_and_dead_time()
    {
        // 2·e^(−1.3s)/(10s + 1) crosses −180° where 1.3ω + atan 10ω = π, at ω = 1.2688, with a gain of 2/12.727.
        var (model, truth) = (TransferMatrix.Parse(["exp(-s)/(10s+1)"]), TransferFunction.Parse("2 exp(-1.3s)/(10s+1)"));
        var channel = Channel.Of(model, TransferMatrix.Parse(["1"]), 0, null).Through([(1.1, truth.Evaluate(new(0, 1.1)))]);
        Near.Percent(1.2688, channel.Margins(Channel.Unity).PhaseCrossover, 0.1);
        Near.Percent(12.727 / 2, channel.Margins(Channel.Unity).Gain, 0.1);
    }

    [Fact]
    public void Wood_Berry_gets_the_papers_controller()
    {
        var result = Designer.Design(Plants.WoodBerry, Options);
        var loop = Assert.IsType<PiLeadLoop>(Assert.Single(((DiagonalController)result.Controller).Loops.Distinct()));
        Near.Percent(8.995 / 3, loop.Kp, 0.1);
        Near.Percent(4.08, loop.Lead, 2);
        Assert.Equal(loop.Lead / 100, loop.Lag, 1e-12);
        Assert.All(result.Analysis.Margins, margins => Assert.InRange(margins.Gain, 2.5, 3));
        Assert.All(result.Analysis.Margins, margins => Assert.InRange(margins.Phase, 60, 66));
    }

    [Theory]
    [InlineData("wood-berry", 4, 75)]
    [InlineData("wood-berry", 1.8, 35)]
    [InlineData("palmor", 2.5, 60)]
    [InlineData("ogunnaike-ray", 3, 50)]
    [InlineData("jerome-ray", 2.5, 60)]
    [InlineData("quadruple-tank-nmp", 2.5, 60)]
    [InlineData("single-loop", 2, 70)]
    public void Other_margins_are_kept_and_one_of_them_sets_the_speed(string name, double gain, double phase)
    {
        var margins = Designer.Design(Plants.Shipped(name), Options with { GainMargin = gain, PhaseMargin = phase }).Analysis.Margins;
        Assert.All(margins, loop => Assert.True(loop.Gain >= 0.999 * gain && loop.Phase >= phase - 0.05));
        Assert.Contains(margins, loop => loop.Gain < 1.2 * gain || loop.Phase < phase + 5);
    }

    [Theory]
    [InlineData(0.47)]
    [InlineData(0.99)]
    public void Gamma_alone_sets_the_speed(double gamma) =>
        Assert.InRange(Designer.Design(Plants.WoodBerry, Options with { Gamma = gamma }).Analysis.Gamma, gamma, 1.15 * gamma);

    [Fact]
    public void Per_channel_the_boilers_fast_loop_gets_a_shorter_lead()
    {
        var result = Designer.Design(Plants.Shipped("boiler"), Options with { PerChannel = true });
        var loops = ((DiagonalController)result.Controller).Loops.Cast<PiLeadLoop>().ToArray();
        Assert.True(loops[0].Ki > 2 * loops[1].Ki && loops[0].Lead < loops[1].Lead);
    }

    [Fact]
    public void A_plant_with_no_dead_time_gets_a_finite_gain_and_a_note()
    {
        var result = Designer.Design(PlantModel.Unnamed(TimeUnit.Second, TransferMatrix.Parse(["2/(10s+1)"])), Options);
        Assert.InRange(((PiLeadLoop)((DiagonalController)result.Controller).Loops[0]).Kp, 1, PiLeadSteps.MostUltimateGain / 3);
        Assert.Contains(result.Notes, note => note.Contains("dead time is too short"));
    }
}

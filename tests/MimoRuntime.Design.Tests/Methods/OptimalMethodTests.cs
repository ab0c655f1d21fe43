using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

public class OptimalMethodTests
{
    [Theory]
    [InlineData("wood-berry", LoopForm.Pid, 0.47, 15.3)]
    [InlineData("wood-berry", LoopForm.Pi, 0.47, 19.58)]
    [InlineData("vinante-luyben", LoopForm.Pid, 0.53, 4.43)]
    [InlineData("ogunnaike-ray", LoopForm.Pid, 0.06, 100)]
    public void It_beats_the_paper_at_the_same_gamma(string plant, LoopForm form, double gamma, double most)
    {
        var (model, steps) = (Plants.Shipped(plant), PaperValues.Steps(plant));
        var design = Designer.Design(model, new("optimal") { Form = form, Gamma = gamma, Steps = steps.Steps, Until = steps.Until });
        Assert.True(design.Analysis.Gamma >= gamma);
        Assert.InRange(TimeResponse.Of(model, design.Controller, steps).Iae, 0, most);
    }

    [Fact]
    public void It_is_repeatable_and_keeps_a_bound_on_noise_as_sampled_behind_a_decoupler()
    {
        var options = new DesignOptions("optimal")
        {
            Form = LoopForm.Pi,
            NoiseGain = 0.4,
            Decoupler = DecouplerKind.Static,
            Scan = TimeSpan.FromSeconds(30),
        };
        var design = Designer.Design(Plants.WoodBerry, options);
        Assert.InRange(design.Analysis.NoiseGain, 0.39, 0.4);
        Assert.Equal(design.Controller.ToExpressions(), Designer.Design(Plants.WoodBerry, options).Controller.ToExpressions());
    }

    [Fact]
    public void On_a_plant_with_no_lag_it_keeps_to_gains_that_a_scan_can_run()
    {
        var model = ClosedLoopTests.Plant(["2"]);
        Assert.True(ClosedLoop.IsStable(model, Designer.Design(model, new("optimal")).Controller, TimeSpan.FromMicroseconds(10)));
    }

    [Fact]
    public void A_design_for_loads_rejects_them_better_than_one_for_setpoints()
    {
        var model = ClosedLoopTests.Plant(["exp(-s)/(20s+1)"]);
        double LoadIae(bool load) => TimeResponse.Of(
            model,
            Designer.Design(model, new("optimal") { Form = LoopForm.Pi, Load = load }).Controller,
            StepScenario.Of(model, load: true)).Iae;
        Assert.True(LoadIae(true) < LoadIae(false) / 2);
    }
}

using MimoRuntime.Models;
using static MimoRuntime.Design.Tests.ClosedLoopTests;

namespace MimoRuntime.Design.Tests;

public class EotfMethodTests
{
    [Theory]
    [InlineData("wood-berry", 0, "6.3701 10.5287 0.3075", true)]
    [InlineData("wood-berry", 1, "-9.6547 6.2708 4.2653", true)]
    [InlineData("vinante-luyben", 0, "-1.3535 6.6611 0.6822", true)]
    [InlineData("vinante-luyben", 1, "2.6455 8.9449 -0.0516", false)]
    [InlineData("ogunnaike-ray", 0, "0.3286", false)]
    [InlineData("ogunnaike-ray", 1, "-1.2935", false)]
    [InlineData("ogunnaike-ray", 2, "0.5939", false)]
    public void Matching_coefficients_gives_the_models_of_Vu_and_Lee_and_a_fit_stands_in_where_it_cannot(
        string plant, int loop, string printed, bool feasible)
    {
        var effective = Effective(Plants.Shipped(plant), loop);
        var matched = effective.MatchFirstOrder();
        PaperValues.Match(printed, matched.Gain, matched.Lag, matched.Delay);
        Assert.Equal(feasible, matched.IsFeasible);
        Assert.Equal((true, !feasible), (effective.Reduce(1).IsFeasible, effective.Reduce(1).Fitted));
    }

    [Theory]
    [InlineData("wood-berry", 2.2, 2.87, LoopForm.Pid, "0.6603 10.5475 0.0187; -0.1095 7.5457 1.0346")]
    [InlineData("wood-berry", 3, 4.41, LoopForm.Pi, "0.5004 10.543 0; -0.0874 7.3194 0")]
    [InlineData("vinante-luyben", 1.98, 0.55, LoopForm.Pid, "-1.873 6.749")]
    public void The_gains_are_those_of_Vu_and_Lee(string plant, double first, double second, LoopForm form, string printed) =>
        PaperValues.Match(
            printed, Designer.Design(Plants.Shipped(plant), new("eotf") { Lambda = [first, second], Form = form }).Controller);

    [Theory]
    [InlineData(9)]
    [InlineData(-2)]
    public void A_second_order_plant_is_matched_exactly(double lead)
    {
        var plant = PlantModel.Unnamed(
            TimeUnit.Second, TransferMatrix.Diagonal([new TransferFunction(new ReducedModel(3, 7, 1.5, lead, 10).ToTerm())]));
        var reduced = Effective(plant, 0).Reduce(2);
        Assert.False(reduced.Fitted);
        PaperValues.Match("3 7 1.5 10 1", reduced.Gain, reduced.Lag, reduced.Delay, reduced.Square, reduced.Lead / lead);
    }

    [Fact]
    public void The_designed_filter_cancels_a_lead()
    {
        // With no dead time the ideal controller (2s + 1)(3s + 1)/(λs·(8s + 1)) is itself a PID with a filter.
        var design = Designer.Design(Plant(["(8s+1)/((2s+1)(3s+1))"]), new("eotf") { Lambda = [2], Form = LoopForm.PidFilter });
        var loop = (PidLoop)((DiagonalController)design.Controller).Loops[0];
        PaperValues.Match("2.5000 5 1.2000 8", loop.Kc, loop.Ti.Value, loop.Td, loop.Tf);
    }

    [Fact]
    public void On_Ogunnaike_Ray_the_fit_does_better_than_the_papers_table()
    {
        var model = Plants.Shipped("ogunnaike-ray");
        var design = Designer.Design(model, new("eotf") { Gamma = 0.06, Form = LoopForm.Pid });
        Assert.True(design.Analysis.Gamma >= 0.06);
        Assert.InRange(TimeResponse.Of(model, design.Controller, PaperValues.Steps("ogunnaike-ray")).Iae, 0, 268.3);
    }

    private static EffectivePlant Effective(PlantModel model, int loop) => EffectivePlant.Of(new PairedPlant(model, null))[loop];
}

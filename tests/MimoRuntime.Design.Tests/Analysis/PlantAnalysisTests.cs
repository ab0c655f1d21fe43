using MimoRuntime.Models;
using static MimoRuntime.Design.Tests.ClosedLoopTests;

namespace MimoRuntime.Design.Tests;

public class PlantAnalysisTests
{
    [Fact]
    public void Wood_Berry_has_its_closed_form_measures()
    {
        var analysis = PlantAnalysis.Of(Plants.WoodBerry);
        var index = 1 - 18.9 * 6.6 / (12.8 * 19.4);
        Assert.Equal(1 / index, analysis.RelativeGains[0][0], 1e-9);
        Assert.Equal(index, analysis.Niederlinski, 1e-9);
        Assert.Equal([0, 1], analysis.Pairing);
        Assert.Equal(6.6 / 12.8, analysis.ColumnDominance[0], 1e-9);
        Assert.Equal(18.9 / 12.8, analysis.RowDominance[0], 1e-9);
        Assert.Empty(analysis.Zeros);
    }

    [Fact]
    public void Skogestads_column_has_its_published_conditioning()
    {
        var analysis = PlantAnalysis.Of(Plants.Shipped("skogestad"));
        Assert.Equal(35.1, analysis.RelativeGains[0][0], 0.05);
        Assert.Equal(141.7, analysis.ConditionNumber, 0.05);
    }

    [Fact]
    public void The_inverse_tank_should_be_paired_crosswise_and_has_its_zero()
    {
        var analysis = PlantAnalysis.Of(Plants.Shipped("quadruple-tank-nmp"));
        Assert.Equal([1, 0], analysis.Pairing);
        Assert.Equal(0.013, Assert.Single(analysis.Zeros).Real, 0.0005);
    }

    [Fact]
    public void An_integrating_plant_has_the_limit_of_its_relative_gains() =>
        Assert.Equal(2, PlantAnalysis.Of(Plant(["2/s", "1/s"], ["1/(s+1)", "1/(3s+1)"])).RelativeGains[0][0], 1e-5);

    [Fact]
    public void A_plant_with_a_spare_actuator_is_paired_with_the_strong_ones() =>
        Assert.Equal([2, 1], PlantAnalysis.Of(Plant(["0.1/(s+1)", "0", "5/(s+1)"], ["0.1", "3/(s+1)", "0"])).Pairing);

    [Fact]
    public void A_singular_plant_has_no_pairing()
    {
        var analysis = PlantAnalysis.Of(Plant(["1/(s+1)", "2/(s+1)"], ["2/(s+1)", "4/(s+1)"]));
        Assert.Null(analysis.Pairing);
        Assert.Equal(double.PositiveInfinity, analysis.ConditionNumber);
    }

    [Theory]
    [InlineData(UncertaintyKind.Input, "-0.9", 0.9, true, true)]
    [InlineData(UncertaintyKind.Output, "-1.2", 1.2, false, false)]
    [InlineData(UncertaintyKind.Output, "1.2", 1.2, false, true)]
    [InlineData(UncertaintyKind.Additive, "1/(s+1)", 0.5, true, true)]
    [InlineData(UncertaintyKind.Input, "0.001/(s^2+0.002s+1)", 0.35355, true, true)]
    public void The_spectral_radius_of_a_first_order_loop_is_its_closed_form(
        UncertaintyKind kind, string delta, double radius, bool robust, bool stable)
    {
        // T = 1/(s + 1) and C·S = ½.
        var test = new Uncertainty(kind, TransferMatrix.Parse([[delta]])).Test(Plant(["2/(s+1)"]), Loops(new PidLoop(0.5, 1)));
        Assert.Equal(radius, test.SpectralRadius.Value, 1e-4);
        Assert.Equal((robust, stable), (test.Robust, test.Stable));
    }

    [Fact]
    public void Lius_design_for_Wood_Berry_passes_the_papers_three_radius_tests()
    {
        var controller = Designer.Design(Plants.WoodBerry, new("multiloop") { Lambda = [2.5, 6] }).Controller;
        Uncertainty Of(UncertaintyKind kind, string delta) => new(kind, TransferMatrix.Parse([delta, "0"], ["0", delta]));
        var study = ControllerStudy.Of(
            Plants.WoodBerry,
            controller,
            StepScenario.Of(Plants.WoodBerry),
            null,
            [Of(UncertaintyKind.Input, "(s+0.3)/(s+1)"), Of(UncertaintyKind.Output, "-(s+0.2)/(2s+1)")]);
        Assert.All(study.Uncertainties, own => Assert.True(own.Test.Robust));
        Assert.All(study.Opened, rest => Assert.True(rest.Stable));
        Assert.Equal(Math.Sqrt(18.9 * 6.6 / (12.8 * 19.4)), Uncertainty.InteractionRadius(study.Loop.At(1e-7)), 1e-5);
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Design.Robust;
using MimoRuntime.Models;
using MimoRuntime.Simulation;
using MimoRuntime.Tuning;

namespace MimoRuntime.Station.Tests;

/// <summary>The same column with xB in a unit 1,024 times as large, which changes no digit of any number.</summary>
public class MixedUnitsTests
{
    private const double Factor = 1.0 / 1024;

    private static readonly RuntimeSettings Settings =
        ConfigurationFile.Read(Repository.PathOf("config/wood-berry.yaml")) with { Scan = TimeSpan.FromSeconds(6) };

    private static readonly PlantSettings Usual = Settings.Plants[0] with { Controller = null, Start = Mode.Manual };

    private static readonly PlantSettings Mixed = Usual with
    {
        Model = Usual.Model with { Matrix = new(2, 2, (i, j) => (i == 1 ? Factor : 1) * Usual.Model.Matrix[i, j]) },
        Measurements =
            [Usual.Measurements[0], Usual.Measurements[1] with { Setpoint = 3 * Factor, Limits = new(1.5 * Factor, 4.5 * Factor) }],
    };

    [Fact]
    public void The_comparison_offers_the_same_designs_whatever_the_units()
    {
        static (double Gamma, double[] Margins) Compare(PlantSettings plant)
        {
            var settings = Settings with { Plants = [plant] };
            using var runtime = VirtualPlant.Start(settings);
            var found = new DesignDesk(settings, runtime, null).Compare(plant.Name, null, null, default);
            return (found.Gamma, [.. found.Candidates.SelectMany(candidate => candidate.Summary.Margins.Select(loop => loop.Phase))]);
        }

        var (usual, mixed) = (Compare(Usual), Compare(Mixed));

        Assert.Equal(usual.Gamma, mixed.Gamma);
        Assert.Equal(usual.Margins, mixed.Margins, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Theory]
    [InlineData("optimal")]
    [InlineData("two-dof")]
    public void A_tuning_by_another_method_gives_the_same_margins_whatever_the_units(string method)
    {
        double[] Margins(PlantSettings plant)
        {
            var problem = new RobustProblem(plant.Model, Settings.Scan, Robustness.OfMargins(2.5, 60), [0, 0], [1, 1]);
            var scales = TestedPlant.Of(plant, Settings.Scan, new()).Scales();
            var controller = ScaledDesign.Of(problem, new(method), scales).Controller;
            return [.. ClosedLoop.Analyze(plant.Model, controller, Settings.Scan).Margins.Select(loop => loop.Gain)];
        }

        Assert.Equal(Margins(Usual), Margins(Mixed), (a, b) => Math.Abs(a / b - 1) < 1e-3);
    }

    [Fact]
    public void A_sessions_performance_is_the_same_whatever_the_units()
    {
        static MimoRuntime.Tuning.Performance Of(PlantSettings plant) => MimoRuntime.Tuning.Performance.Of(ScaledResponse.Of(
            plant.Model,
            Designer.Design(plant.Model, new("eotf") { Lambda = [3, 6] }).Controller,
            TestedPlant.Of(plant, Settings.Scan, new())));

        Near.Percent(Of(Usual).Gamma, Of(Mixed).Gamma, 0.1);
        Near.Percent(Of(Usual).Iae, Of(Mixed).Iae, 0.1);
    }

    [Fact]
    public void Without_a_configuration_a_design_that_rests_on_the_units_warns_of_them()
    {
        static IEnumerable<string> Warnings(PlantModel model, DesignOptions options) =>
            Designer.Design(model, options).Notes.Where(note => note.Contains("differ in scale"));

        // 18.9 / (19.4 / 1024) = 998.
        Assert.Contains("a step in xB pushes xD by 1000 times", Assert.Single(Warnings(Mixed.Model, new("eotf") { Gamma = 0.001 })));
        Assert.Empty(Warnings(Mixed.Model, new("eotf")));
        Assert.Empty(Warnings(Usual.Model, new("eotf") { Gamma = 0.5 }));
    }
}

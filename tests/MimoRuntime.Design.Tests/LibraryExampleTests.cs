using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

public class LibraryExampleTests
{
    [Fact]
    public void The_example_of_the_manual_runs_and_gives_the_figures_in_its_comments()
    {
        var model = new PlantModel(TimeUnit.Minute, ["reflux", "steam"], ["xD", "xB"], TransferMatrix.Parse(
            ["12.8 exp(-s) / (16.7s + 1)", "-18.9 exp(-3s) / (21s + 1)"],
            ["6.6 exp(-7s) / (10.9s + 1)", "-19.4 exp(-3s) / (14.4s + 1)"]));
        var relativeGain = PlantAnalysis.Of(model).RelativeGains[0][0]; // 2.01

        var design = Designer.Design(model, new DesignOptions("eotf") { Lambda = [3, 4.41] });
        var gamma = design.Analysis.Gamma; // 0.47
        var iae = TimeResponse.Simulate(model, design.Controller, [new(0, 1, 0), new(1, 1, 80)], until: 160).Iae; // 22.3

        // Check it at the scan that it will run at, then step it once in each scan.
        var scan = TimeSpan.FromSeconds(1);
        var stable = ClosedLoop.IsStable(model, design.Controller, scan); // true
        var block = ControllerBlock.Build(design.Controller, scan);
        double[] setpoints = [1, 0], measurements = [0, 0], actuators = [0, 0];
        block.Step(setpoints, measurements, actuators); // actuators[0] is 0.50

        Assert.Equal(2.01, relativeGain, 0.005);
        Assert.Equal(0.47, gamma, 0.005);
        Near.Percent(22.27, iae, 1);
        Assert.True(stable);
        Assert.Equal(0.50, actuators[0], 0.005);
    }

    [Fact]
    public void The_manual_shows_that_very_code()
    {
        var example = File.ReadAllText(Repository.PathOf("docs/library.md")).Split("```csharp\n")[1].Split("```")[0].Split("\n\n", 2)[1];
        var source = File.ReadAllText(Repository.PathOf("tests/MimoRuntime.Design.Tests/LibraryExampleTests.cs"));
        Assert.True(example.Length > 500);
        Assert.Contains(example, source.Replace("\n        ", "\n"));
    }
}

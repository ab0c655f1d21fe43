using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Simulation;
using MimoRuntime.Tuning;

namespace MimoRuntime.Station.Tests;

public class LambdaChangeTests
{
    private static readonly RuntimeSettings Settings = ConfigurationFile.Read(Repository.PathOf("config/wood-berry.yaml"));

    [Theory]
    [InlineData("eotf")]
    [InlineData("multiloop")]
    [InlineData("two-dof")]
    public void A_new_lambda_takes_over_in_mid_step_without_a_bump(string method)
    {
        using var runtime = Running(method);
        runtime.Execute(new SetValue("column", "xD", 96.5), "test");
        runtime.Wait(TimeSpan.FromMinutes(2), default);
        var valve = runtime.Simulator().Plants[0].Valves[0];
        var before = valve.Demand;

        LambdaChange.Apply(Settings, runtime, "column", 0, _ => 8, "test");
        runtime.Scan();

        // Restarting from the error instead would move the reflux by about a tenth.
        Assert.Equal(before, valve.Demand, 0.002);
        Assert.Equal([8, 6], runtime.Controllers("column")[0].Controller.Origin.Lambda);
        runtime.Wait(TimeSpan.FromMinutes(200), default);
        Assert.Equal(96.5, runtime.Simulator().Plants[0].Sensors[0].TrueValue, 0.005);
    }

    [Fact]
    public void A_lambda_that_would_be_unstable_leaves_the_controller_alone()
    {
        using var runtime = Running("eotf");
        var refusal = Assert.Throws<JobFailedException>(() => LambdaChange.Apply(Settings, runtime, "column", 0, _ => 0.01, "test"));
        Assert.Contains("stable", refusal.Message);
        Assert.Equal([3, 6], runtime.Controllers("column")[0].Controller.Origin.Lambda);
    }

    private static VirtualRuntime Running(string method)
    {
        var runtime = VirtualPlant.Start(Settings, plans: plant =>
            ControllerCheck.Plan(Designer.Design(plant.Model, new(method) { Lambda = [3, 6] }).Controller, plant.Model, Settings.Scan));
        runtime.Wait(TimeSpan.FromSeconds(10), default);
        return runtime;
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Hil;
using MimoRuntime.Models;

namespace MimoRuntime.Cli.Tests;

/// <summary>
/// Every later build must open what release 1.0 read and wrote. The data folder comes from a run in which the plant was tuned, two-dof.yaml
/// and then pid.yaml were applied, the setpoint went from 50 to 53, and one user was added.
/// </summary>
public sealed class SamplesOfOneZeroTests : IDisposable
{
    private readonly StoredSite site = new("1.0");

    public void Dispose() => site.Dispose();

    [Fact]
    public void Configurations_models_and_controllers_keep_their_meaning()
    {
        var (settings, services) = (ConfigurationFile.Read(site.Config), ConfigurationFile.Read(site.PathOf("services.yaml")));
        var plant = settings.Plants[0];

        Assert.Equal("2*exp(-2*s)/(10*s+1)", plant.Model.Matrix[0, 0].ToString());
        Assert.Equal(new PiLeadLoop(1, 0.1, 1, 0.5), ((DiagonalController)plant.Controller).Loops[0]);
        Assert.Equal((WriteFunction.Single, ByteOrder.Cdab), (settings.Devices[0].WriteFunction, plant.Measurements[0].Io.Order));
        Assert.Equal(10, plant.Actuators[0].RatePerSecond);
        Assert.Equal((Table.Holding, 0), (plant.Actuators[0].Io.Table, (int)plant.Actuators[0].Io.Address));
        Assert.Equal(
            (502, 4, "site/heater"), (services.Devices[0].Address.Port, services.ModbusServer.MaxConnections, services.Mqtt.Topic));
        Assert.Equal([4], Assert.IsType<TwoDofController>(ControllerFile.Read(site.PathOf("two-dof.yaml"))).Origin.Lambda);
        Assert.Equal([0.7, 0.6], Assert.IsType<QuadrupleTank>(Truth.Read(site.PathOf("tank.yaml"))).Splits);
    }

    [Fact]
    public void A_scenario_still_passes() =>
        Assert.Contains("7 of 7 expectations met", Mimo.Run("scenario", site.Config, site.PathOf("scenario.yaml")).Out);

    [Fact]
    public void Retained_state_gives_a_warm_start_with_the_setpoint_the_alarm_and_every_controller()
    {
        using var runtime = site.WarmStart();
        runtime.Scan();

        Assert.Equal(53, runtime.Status().Plants["heater"].Measurements["y"].Setpoint);
        Assert.Contains(runtime.Status().Alarms, alarm => alarm is { Id: "heater.y:high", Acknowledged: false });
        var controllers = runtime.Controllers("heater").Select(plan => ControllerFile.ToText(plan.Controller));
        var files = new[] { "pid.yaml", "two-dof.yaml", "controller.yaml" }.Select(name => ControllerFile.Read(site.PathOf(name)));
        Assert.Equal(files.Select(controller => ControllerFile.ToText(controller)), controllers);
    }

    [Fact]
    public void History_sessions_and_users_can_be_read()
    {
        var setpoints = site.History()["y.setpoint"];

        Assert.Equal(("50", "53"), (setpoints[0], setpoints[^1]));
        site.AssertSessionAndUser();
    }
}

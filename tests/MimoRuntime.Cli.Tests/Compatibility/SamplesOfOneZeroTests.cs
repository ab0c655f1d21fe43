using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Simulation;
using MimoRuntime.Station;
using MimoRuntime.Station.Access;

namespace MimoRuntime.Cli.Tests;

/// <summary>
/// Every later build must open what release 1.0 read and wrote. The data folder comes from a run in which the plant was tuned, two-dof.yaml
/// and then pid.yaml were applied, the setpoint went from 50 to 53, and one user was added.
/// </summary>
public sealed class StoredSampleTests : IDisposable
{
    private readonly ScratchFolder site = new();

    // Opening may migrate, so each test gets a copy.
    public StoredSampleTests()
    {
        var samples = Repository.PathOf("tests/MimoRuntime.Cli.Tests/Compatibility/Samples/1.0");
        foreach (var file in Directory.GetFiles(samples, "*", SearchOption.AllDirectories))
        {
            File.WriteAllBytes(site.Write(Path.GetRelativePath(samples, file), ""), File.ReadAllBytes(file));
        }
    }

    private string Config => site.PathOf("plant.yaml");

    public void Dispose() => site.Dispose();

    [Fact]
    public void Configurations_models_and_controllers_keep_their_meaning()
    {
        var (settings, services) = (ConfigurationFile.Read(Config), ConfigurationFile.Read(site.PathOf("services.yaml")));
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
        Assert.Contains("7 of 7 expectations met", Mimo.Run("scenario", Config, site.PathOf("scenario.yaml")).Out);

    [Fact]
    public void Retained_state_gives_a_warm_start_with_the_setpoint_the_alarm_and_every_controller()
    {
        using var runtime = VirtualPlant.Start(ConfigurationFile.Read(Config));
        using var retained = new RetainedState(runtime.Core.Cycle, speed: 1, TimeProvider.System);

        var start = retained.Restore((_, _, _) => throw new InvalidOperationException("Nothing has changed that calls for a check."));
        runtime.Scan();

        Assert.StartsWith("Warm start", start);
        Assert.Equal(53, runtime.Status().Plants["heater"].Measurements["y"].Setpoint);
        Assert.Contains(runtime.Status().Alarms, alarm => alarm is { Id: "heater.y:high", Acknowledged: false });
        var controllers = runtime.Controllers("heater").Select(plan => ControllerFile.ToText(plan.Controller));
        var files = new[] { "pid.yaml", "two-dof.yaml", "controller.yaml" }.Select(name => ControllerFile.Read(site.PathOf(name)));
        Assert.Equal(files.Select(controller => ControllerFile.ToText(controller)), controllers);
    }

    [Fact]
    public void History_sessions_and_users_can_be_read()
    {
        var rows = Mimo.Run("export", Config).Out.TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        var setpoint = Array.IndexOf(rows[0], "y.setpoint");
        var session = Mimo.Run("sessions", Config, "--json").Json.GetProperty("sessions")[0];
        using var users = new UserStore(site.PathOf("data"), TimeProvider.System);

        Assert.Equal(("50", "53"), (rows[1][setpoint], rows[^1][setpoint]));
        Assert.Equal(("quick", "done"), (session.GetProperty("method").GetString(), session.GetProperty("state").GetString()));
        Assert.Equal(Role.Operator, users.CheckPassword("shift", "only a sample").Role);
    }
}

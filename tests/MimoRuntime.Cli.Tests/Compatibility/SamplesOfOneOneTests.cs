using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Simulation;
using MimoRuntime.Tuning;

namespace MimoRuntime.Cli.Tests;

/// <summary>
/// Every later build must open what release 1.1 read and wrote. The data folder comes from a run against equations.yaml in which one user
/// was added, the pump was tuned and put back in cascade, the tank's kc went to −2 and its setpoint to 53, vent-at went to 40, the oven's
/// profile was started, and an alarm was shelved. <c>mimo registers</c> wrote registers.json, and <c>mimo design</c> wrote designed.yaml
/// and two-dof.yaml.
/// </summary>
public sealed class SamplesOfOneOneTests : IDisposable
{
    private readonly StoredSite site = new("1.1");

    public void Dispose() => site.Dispose();

    [Fact]
    public void A_strategy_keeps_its_meaning()
    {
        var settings = ConfigurationFile.Read(site.Config);
        var inflow = settings.Signals[0];
        var oven = settings.PlantNamed("oven");

        Assert.Equal(("Sample works", ByteOrder.Cdab), (settings.Name, settings.ModbusServer.Order));
        Assert.Equal((45, 5, 3), (inflow.AlarmHighHigh.Value, inflow.AlarmLowLow.Value, inflow.AlarmDelay.TotalSeconds));
        Assert.Equal((70, 1), (settings.Signals[1].Initial.Value, settings.Signals[2].Safe.Value));
        Assert.Equal(("pump.flow", 30), (settings.Plants[0].Actuators[0].Drives, settings.Plants[0].Loads[0].Nominal));
        Assert.Equal(Mode.Cascade, settings.PlantNamed("pump").Start);
        Assert.Equal(TimeSpan.FromSeconds(2), oven.Every);
        Assert.Equal(new PulseSettings(TimeSpan.FromSeconds(10), TimeSpan.FromSeconds(1)), oven.Actuators[0].Pulse);
        Assert.Equal((110, 50), (oven.Profiles[0].Steps[0].To["T"], oven.Profiles[0].Steps[1].Within.Value));
    }

    [Fact]
    public void Serial_devices_and_each_kind_of_output_keep_their_meaning()
    {
        var settings = ConfigurationFile.Read(site.PathOf("field.yaml"));
        var drive = settings.Devices[0];
        var rack = settings.Devices[1];
        ActuatorSettings Of(string plant) => settings.PlantNamed(plant).Actuators[0];

        Assert.Equal(("COM3", 9600, Parity.None, 1), (drive.Serial, drive.Baud.Value, drive.Parity, drive.StopBits));
        Assert.Equal((WritePolicy.OnChange, 0.5, 1), (drive.Write, drive.WriteDeadband, drive.WriteRefresh.Value.TotalHours));
        Assert.Equal((FramingKind.Rtu, 512), (rack.Framing, rack.ReadBackOffset));
        Assert.Equal([Quirk.UnitId, Quirk.WriteEcho], rack.Tolerate);
        Assert.Equal((3, TagType.Float64), (settings.Signals[0].Io.Bit.Value, settings.Signals[1].Io.Type));
        Assert.Equal([("cool", 100), ("steam", 10)], Of("bath").Split.Select(part => (part.Name, part.To.High)));
        Assert.True(Of("blend") is { Drives: "dye.flow", Times: not null } && Of("dye").Curve is not null);
        Assert.Equal(new OverrideSettings("dye.speed", Selection.Low), Of("guard").Override);
        Assert.Equal(TimeSpan.FromMinutes(2), Of("circuit").Steps.Travel);
    }

    [Fact]
    public void Models_keep_their_loads_and_doubts_and_controllers_their_feedforward_and_weights()
    {
        var model = ModelFile.Read(site.PathOf("model.yaml"));
        var controller = (DiagonalController)ControllerFile.Read(site.PathOf("controller.yaml"));

        Assert.Equal(("inflow", "0.01*exp(-12*s)/s"), (Assert.Single(model.Loads), model.LoadMatrix[0, 0].ToString()));
        Assert.Equal(["The test was short."], model.Warnings);
        Assert.True(ModelFile.Read(site.PathOf("doubtful-model.yaml")).SignsInDoubt);
        Assert.Equal(new PidLoop(-1.5, 250, 5, 2) { SetpointWeight = 0.5, DerivativeWeight = 0 }, controller.Loops[0]);
        Assert.Equal("1*exp(-4*s)/(2*s+1)", controller.Feedforward[0, 0].ToString());
    }

    [Fact]
    public void Designed_controllers_keep_their_origins()
    {
        var forLoads = ControllerFile.Read(site.PathOf("designed.yaml"));

        Assert.Equal(("eotf", "loads"), (forLoads.Origin.Method, forLoads.Origin.Options["tune-for"]));
        Assert.Equal([6], ControllerFile.Read(site.PathOf("two-dof.yaml")).Origin.LambdaLoad);

        // The pump must in the end take away just what flows in.
        Assert.Equal(1, forLoads.Feedforward[0, 0].StaticGain, 1e-6);
    }

    [Fact]
    public void A_scenario_on_an_equation_file_still_passes() =>
        Assert.Contains("6 of 6 expectations met", Mimo.Run("scenario", site.Config, site.PathOf("scenario.yaml")).Out);

    [SkippableFact]
    public void An_FMU_file_still_gives_its_plant()
    {
        Skip.IfNot(TestFmu.CanBeBuilt);
        TestFmu.Write(site.Folder, version: 2);
        var settings = ConfigurationFile.Read(site.Config);

        var model = Linearizer.Of(settings, settings.PlantNamed("pump"), Truth.Read(site.PathOf("fmu.yaml")), atSetpoints: false).Model;

        // The file's parameters make the FMU 0.6/(8s + 1), which has the magnitude 0.6/√2 at its corner.
        var pump = model.In(TimeUnit.Second).Matrix[0, 0];
        Near.Percent(0.6, pump.StaticGain, 1);
        Near.Percent(0.6 / Math.Sqrt(2), pump.Evaluate(new System.Numerics.Complex(0, 1.0 / 8)).Magnitude, 2);
    }

    [Fact]
    public void Retained_state_gives_a_warm_start_with_all_that_the_operator_had_set()
    {
        using var runtime = site.WarmStart(new SimulatorOptions { Truth = Truth.Read(site.PathOf("equations.yaml")) });

        // The first scan ends the shelving, since the virtual clock is years away from it.
        Assert.Equal("tank.level:deviation", Assert.Single(runtime.Status().ShelvedAlarms).Id);
        runtime.Scan();
        var status = runtime.Status();

        Assert.Equal((53, true), (status.Plants["tank"].Measurements["level"].Setpoint, status.Plants["tank"].OnProbation));
        Assert.Equal(Mode.Cascade, status.Plants["pump"].Measurements["flow"].TargetMode);
        Assert.Equal(40, status.Signals["vent-at"].Value);
        Assert.True(status.Plants["oven"].Profile is { Name: "bake", State: ProfileState.Running, Step: 2, SecondsInStep: >= 53 });
        Assert.Contains(status.Alarms, alarm => alarm is { Id: "inflow:high", Acknowledged: false, Priority: 3 });

        var tank = runtime.Controllers("tank");
        Assert.Equal([-2, -1.5], tank.Select(plan => ((PidLoop)((DiagonalController)plan.Controller).Loops[0]).Kc));
        Assert.All(tank, plan => Assert.Equal("1*exp(-4*s)/(2*s+1)", plan.Controller.Feedforward[0, 0].ToString()));
        Assert.All(tank, plan => Assert.Equal(["inflow"], plan.Model.Loads));
        string[] files = [SessionFile(SessionArchive.Controller), site.PathOf("pi.yaml")];
        Assert.Equal(
            files.Select(file => ControllerFile.ToText(ControllerFile.Read(file))),
            runtime.Controllers("pump").Select(plan => ControllerFile.ToText(plan.Controller)));
    }

    [Fact]
    public void After_a_stop_of_less_than_a_scan_each_controller_has_the_memory_that_was_stored()
    {
        var stored = NewestState();
        var soon = new StoppedClock(stored["saved"].GetValue<DateTimeOffset>().AddSeconds(0.5));
        using var runtime = site.WarmStart(new SimulatorOptions { Truth = Truth.Read(site.PathOf("equations.yaml")) }, soon);
        var taken = new Snapshot();

        runtime.Core.Cycle.Save(taken);

        double[][] memories = [.. taken.Entries.ToArray().Where(entry => entry is { Kind: EntryKind.Block, Name: "controller" })
            .Select(entry => taken.NumbersOf(entry).ToArray())];
        double[] Stored(string plant) => MemoryMarshal.Cast<byte, double>(
            Convert.FromBase64String((string)stored["snapshot"]["parts"][plant]["state"]["controller"][".float64"])).ToArray();
        Assert.Equal([Stored("tank"), Stored("pump"), Stored("oven")], memories);
    }

    [Fact]
    public void History_has_its_loads_signals_cascades_and_events()
    {
        var history = site.History();
        (string, string) Ends(string column) => (history[column][0], history[column][^1]);

        Assert.Equal(("0", "415"), Ends("time"));
        Assert.Equal(("50", "53"), Ends("tank.level.setpoint"));
        Assert.Equal(("70", "40"), Ends("vent-at"));
        Assert.Equal(("0", "1"), Ends("vent"));
        Assert.Equal(["cascade", "tuning"], history["pump.flow.mode"].Distinct());
        Assert.All(history["tank.inflow"], value => Assert.Equal(30, double.Parse(value), 0.05));
        Assert.All(history["inflow.quality"], quality => Assert.Equal("good", quality));
        Assert.Matches("(?s),tuning,pump,.*,profile,oven,.*,alarm-shelved,tank,", Mimo.Run("export", site.Config, "--events").Out);
    }

    [Fact]
    public void The_session_and_the_user_can_be_read()
    {
        var archive = new SessionArchive(site.PathOf("data"));
        var session = Assert.Single(archive.List());
        var model = archive.ModelOf(session, ConfigurationFile.Read(site.Config).PlantNamed("pump")).Model;
        var curves = JsonSerializer.Deserialize<TuningCurves>(File.ReadAllText(SessionFile(SessionArchive.Curves)), TuningState.Json);

        site.AssertSessionAndUser();
        Assert.True(session is { Applied: true, Result: { Duration: 88, New.Stable: true, Old.Stable: true, FilterSeconds: [0] } });
        Near.Percent(0.6, model.Matrix[0, 0].StaticGain, 5);
        Assert.Equal(File.ReadLines(SessionFile(SessionArchive.Data)).Count() - 1, curves.Test.Time.Length);
    }

    [Fact]
    public void Every_SCADA_register_is_still_where_it_was()
    {
        static List<string> Registers(JsonElement map) => [.. map.GetProperty("registers").EnumerateArray().Select(register =>
            string.Join(' ', register.EnumerateObject()
                .Where(key => key.Name is "name" or "unitId" or "address" or "type" or "writable")))];
        var stored = JsonDocument.Parse(File.ReadAllText(site.PathOf("registers.json"))).RootElement;

        var today = Mimo.Run("registers", site.Config, "--json").Json;

        Assert.Equal(stored.GetProperty("mapVersion").GetInt32(), today.GetProperty("mapVersion").GetInt32());
        Assert.Equal(Registers(stored), Registers(stored).Intersect(Registers(today)));
    }

    /// <summary>A new key needs a sample in the folder of the release that brings it.</summary>
    [Fact]
    public void Every_key_of_every_kind_of_file_is_in_some_sample()
    {
        var files = Directory.GetFiles(StoredSite.AllSamples, "*.yaml", SearchOption.AllDirectories);
        var samples = string.Concat(files.Select(File.ReadAllText));
        var keys = SchemaCommand.Formats.SelectMany(format => Regex.Matches(format.Reference(), @"(?m)^\| `([\w-]+)` \|"))
            .Select(row => row.Groups[1].Value).ToList();

        Assert.Contains("load-matrix", keys);
        Assert.Empty(keys.Except(Regex.Matches(samples, @"([\w-]+):\s").Select(key => key.Groups[1].Value)));
    }

    private string SessionFile(string name) => Path.Combine(Assert.Single(Directory.GetDirectories(site.PathOf("data/sessions"))), name);

    private JsonNode NewestState() => Directory.GetFiles(site.PathOf("data"), "state-*.json")
        .Select(file => JsonNode.Parse(File.ReadAllText(file))).MaxBy(state => (int)state["sequence"]);

    private sealed class StoppedClock(DateTimeOffset now) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => now;
    }
}

using System.Text;
using MimoRuntime.Configuration;
using MimoRuntime.Hil;

namespace MimoRuntime.Cli.Tests.Field;

public class FaultsOverSocketsTests
{
    private const string Recovery = "recovery-writes: [{ address: 0x1121, value: 0xBECF }, { address: 0x1121, value: 0xAFFE }]";

    private static readonly (string Event, bool LosesXD)[] Faults =
    [
        ("split-reply, target: rack", false),
        ("double-reply, target: rack", false),
        ("busy, target: rack, chance: 0.2", false),
        ("one-connection, target: rack", false),
        ("close-idle, target: rack, time: 1 ms", false),
        ("watchdog, target: rack", false),
        ("late-reply, target: rack, time: 150 ms", true),
        ("wrong-length, target: rack", true),
        ("stall, target: rack", true),
        ("lost-reply, target: rack", true),
        ("vanish, target: rack", true),
        ("disconnect, target: rack", true),
        ("no-path, target: rack", true),
        ("dead-unit, target: rack", true),
        ("busy, target: rack", true),
        ("no-value, target: column.xD", true),
        ("wire-break, target: column.xD", true),
        ("short-circuit, target: column.xD", true),
        ("spike, target: column.xD, value: 50", true),
        ("freeze, target: column.xD", false),
    ];

    [Fact]
    public void Under_each_link_and_sensor_fault_no_actuator_moves_by_0_2_percent_and_control_resumes()
    {
        using var site = new Site(
            ("scan: 1 s", "scan: 12 s"),
            ("timeout: 200 ms", $"timeout: 100 ms, {Recovery}"),
            ("table: input, address: 0, type: float32", "table: input, address: 0, type: float32, ne43: true"));

        // The load takes the actuators away from their nominal values, where a controller that forgot its state would put them.
        StringBuilder timeline = new("  - { at: 0 s, do: load, target: column.steam, value: 0.05 }\n"), expect = new();
        var minute = 200;
        foreach (var (fault, losesXD) in Faults)
        {
            timeline.AppendLine($"  - {{ at: {minute} min, do: {fault}, for: 90 s }}");
            expect.AppendLine(
                losesXD ? $"  - {{ target: column.xD, quality: bad, from: {60 * minute + 72} s, until: {60 * minute + 84} s }}" : "");
            minute += 8;
        }

        var scenario = site.Folder.Write("faults.yaml", $$"""
            format: 1
            until: {{minute + 150}} min
            timeline:
            {{timeline}}  - { at: {{minute + 1}} min, do: set, target: column.xD, value: 96.5 }
            expect:
            {{expect}}  - { target: column.reflux, moves-at-most: 0.004, from: 199 min, until: {{minute}} min }
              - { target: column.steam, moves-at-most: 0.004, from: 199 min, until: {{minute}} min }
              - { target: column.xD, between: [96.499, 96.501], from: {{minute + 140}} min }
            """);

        var result = Mimo.Run("scenario", site.Config, scenario);

        Assert.True(result.Status == 0, result.Out + result.Error);
    }

    [Fact]
    public void The_real_scan_allocates_nothing_when_steady_nor_through_its_first_faults_reconnects_and_mode_changes()
    {
        using var site = new Site(("scan: 1 s", "scan: 10 ms"), ("timeout: 200 ms", $"timeout: 50 ms, {Recovery}"));
        var settings = ConfigurationFile.Read(site.Config);
        using var simulator = new HilServer(settings, new SimulatorOptions());
        using var engine = new MimoProcess("run", site.Config).WaitFor("Running");
        string Mode() => site.Status().GetProperty("plants").GetProperty("column").GetProperty("measurements").GetProperty("xD")
            .GetProperty("mode").GetString();
        Eventually.True(() => Mode() == "auto" && site.Status().GetProperty("scan").GetProperty("count").GetInt64() > 20, "control began");

        foreach (var (effect, target) in new[]
        {
            (Effect.Disconnect, "rack"), (Effect.Vanish, "rack"), (Effect.WrongLength, "rack"), (Effect.DeadUnit, "rack"),
            (Effect.NoValue, "column.xD"),
        })
        {
            SimulatorRemote.Send(settings, new ScenarioEvent(default, effect, target));
            Eventually.True(() => Mode() == "hold", $"the loop holds under {effect}");
            SimulatorRemote.Send(settings, new ScenarioEvent(default, Effect.Clear, target));
            Eventually.True(() => Mode() == "auto", $"control resumes after {effect}");
        }

        SimulatorRemote.Send(settings, new ScenarioEvent(default, Effect.Watchdog, "rack"));
        Assert.Equal(
            (0, 0), (Mimo.Run("mode", site.Config, "column.xD", "manual").Status, Mimo.Run("mode", site.Config, "column", "auto").Status));
        Eventually.True(() => Mode() == "auto", "control resumes");

        Assert.NotEqual(0, site.Status().GetProperty("devices").GetProperty("rack").GetProperty("reconnects").GetInt64());
        Assert.Equal(0, site.Status().GetProperty("scan").GetProperty("allocatedBytes").GetInt64());
        Assert.Equal(0, site.Status().GetProperty("scan").GetProperty("compiledMethods").GetInt64());
    }
}

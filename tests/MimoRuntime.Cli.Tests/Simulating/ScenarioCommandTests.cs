namespace MimoRuntime.Cli.Tests;

public sealed class ScenarioCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly string config;

    public ScenarioCommandTests()
    {
        scratch.Write("m.yaml", "format: 1\ntime-unit: s\nmatrix: [[exp(-s) / (10s + 1)]]");
        scratch.Write("c.yaml", "format: 1\ntime-unit: s\nloops: [{ kc: 2, ti: 10 }]");
        config = scratch.Write("plant.yaml", $$"""
            format: 1
            scan: 1 s
            heartbeat: { device: rack, register: 00001 }
            devices:
              rack: { address: 127.0.0.1:{{Loopback.FreePort()}}, timeout: 200 ms, recovery-writes: [{ address: 0x1121, value: 0xBECF }] }
            plants:
              p:
                model: m.yaml
                controller: c.yaml
                start: auto
                interlock: { io: { device: rack, register: 10001 } }
                measurements:
                  y: { range: [0, 100], setpoint: 50, io: { device: rack, register: 30001, type: int16, raw: [0, 27648], ne43: true } }
                actuators:
                  u: { range: [0, 100], nominal: 40, safe: 10, io: { device: rack, register: 40001, type: float32 } }
            """);
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void One_scan_of_lost_replies_costs_what_it_would_in_real_time_and_trips_no_interlock() => AssertPasses("""
        until: 30 s
        timeline: [{ at: 5 s, do: lost-reply, target: rack, for: 1 s }]
        expect: [{ no-alarm: any }, { target: p.u, moves-at-most: 0.2 }]
        """);

    [Theory]
    [InlineData("vanish, target: rack", "rack:device-lost")]
    [InlineData("lost-reply, target: rack", "rack:device-lost")]
    [InlineData("stall, target: rack", "rack:device-lost")]
    [InlineData("wrong-length, target: rack", "rack:device-lost")]
    [InlineData("disconnect, target: rack", "rack:device-lost")]
    [InlineData("dead-unit, target: rack", "rack:device-lost")]
    [InlineData("late-reply, time: 250 ms, target: rack", "p.y:bad-quality")]
    [InlineData("busy, target: rack", "p.y:bad-quality")]
    [InlineData("no-value, target: p.y", "p.y:bad-quality")]
    [InlineData("wire-break, target: p.y", "p.y:bad-quality")]
    [InlineData("short-circuit, target: p.y", "p.y:bad-quality")]
    public void Under_a_fault_the_actuator_stands_still_and_afterwards_control_resumes(string fault, string alarm)
    {
        // An interlock that cannot be read trips, and that move is meant.
        File.WriteAllLines(config, [.. File.ReadAllLines(config).Where(line => !line.Contains("interlock"))]);

        AssertPasses($$"""
            until: 5 min
            timeline: [{ at: 10 s, for: 8 s, do: {{fault}} }, { at: 2 min, do: load, target: p.u, value: 5 }]
            expect:
              - { alarm: "{{alarm}}" }
              - { target: p.u, moves-at-most: 0.2, until: 2 min }
              - { target: p.u, between: [34.9, 35.1], from: 4 min }
            """);
    }

    [Fact]
    public void The_operator_the_interlock_a_watchdog_and_the_heartbeat_all_take_part() => AssertPasses("""
        until: 4 min
        timeline:
          - { do: set, target: p.y, value: 52 }
          - { at: 30 s, do: watchdog, target: rack }
          - { at: 2 min, do: manual, target: p }
          - { at: 2 min, do: set, target: p.u, value: 60 }
          - { at: 3 min, do: trip, target: p }
        expect:
          - { target: p.u, between: [44, 44.5], until: 0 s }
          - { target: p.y, between: [51.95, 52.05], from: 100 s, until: 2 min }
          - { target: p.u, between: [59.99, 60.01], from: 125 s, until: 179 s }
          - { target: p.u, between: [9.99, 10.01], from: 185 s }
          - { target: p.y, quality: good, from: 1 min }
          - { heartbeat-within: 10 s }
        """);

    [Fact]
    public void Each_kind_of_expectation_can_fail_and_then_the_status_is_1()
    {
        var run = Play("""
            until: 1 min
            timeline: [{ at: 10 s, do: dead-unit, target: rack }]
            expect:
              - { target: p.y, between: [49, 49.5] }
              - { target: p.y, mode: auto }
              - { target: p.y, quality: good }
              - { alarm: "p.y:high" }
              - { no-alarm: any }
              - { heartbeat-within: 10 s }
            """);

        Assert.Equal(1, run.Status);
        Assert.Contains("s.yaml:5: at 0 s it was 50", run.Out);
        Assert.Contains("0 of 6 expectations met", run.Out);
        Assert.False(Directory.Exists(scratch.PathOf("data")));
    }

    [Theory]
    [InlineData("expect: [{ no-alarm: \"rack:device-los\" }]", "Did you mean \"rack:device-lost\"?")]
    [InlineData("timeline: [{ do: set, target: p.y, value: 500 }]", "s.yaml:3: ")]
    public void A_mistake_in_the_scenario_gives_status_2(string line, string message)
    {
        var run = Play($"until: 1 min\n{line}");

        Assert.Equal(2, run.Status);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public void The_simulator_alone_judges_an_engine_in_another_process()
    {
        var scenario = scratch.Write("s.yaml", """
            format: 1
            until: 5 min
            timeline: [{ at: 1 min, do: load, target: p.u, value: 5 }]
            expect: [{ target: p.u, between: [34.9, 35.1], from: 4 min }, { target: p.y, moves-at-most: 0.1 }]
            """);
        File.WriteAllText(config, File.ReadAllText(config).Replace("200 ms", "30 s"));
        using var hil = new MimoProcess(MimoProcess.QuickStart, "hil", config, "--scenario", scenario, "--speed", "0.01")
            .WaitFor("Serving");
        using var engine = new MimoProcess(MimoProcess.QuickStart, "run", config, "--speed", "1000");

        hil.WaitFor("1 of 2 expectations met").Process.WaitForExit();

        Assert.Contains("pass  p.u stays between", hil.Printed);
        Assert.Equal(1, hil.Process.ExitCode);
    }

    [Fact]
    public void The_simulator_alone_refuses_what_it_cannot_see()
    {
        var run = Mimo.Run("hil", config, "--scenario", scratch.Write("s.yaml", "format: 1\nuntil: 1 s\nexpect: [{ no-alarm: any }]"));

        Assert.Equal(2, run.Status);
        Assert.Contains("mimo scenario", run.Error);
    }

    [Theory]
    [InlineData("setpoint-and-load")]
    [InlineData("sensor-loss")]
    [InlineData("link-faults")]
    [InlineData("worn-plant")]
    public void The_shipped_scenarios_pass(string name)
    {
        var run = Mimo.Run("scenario", Repository.PathOf("config/wood-berry.yaml"), Repository.PathOf($"config/scenarios/{name}.yaml"));

        Assert.True(run.Status == 0 && run.Out.Contains("pass"), run.Out + run.Error);
    }

    private Mimo Play(string lines) => Mimo.Run("scenario", config, scratch.Write("s.yaml", $"format: 1\n{lines}"));

    private void AssertPasses(string lines)
    {
        var run = Play(lines);
        Assert.True(run.Status == 0, run.Out + run.Error);
    }
}

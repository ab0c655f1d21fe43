namespace MimoRuntime.Cli.Tests.Field;

public class OtherImplementationsTests
{
    [SkippableFact]
    public void Mbpoll_reads_and_writes_the_simulator()
    {
        Skip.IfNot(OutsideProgram.HasMbpoll, "mbpoll is not installed.");
        using var site = new Site();
        using var simulator = new MimoProcess(MimoProcess.QuickStart, "hil", site.Config, "--speed", "20000").WaitFor("Serving");
        double[] Measurements() => [.. OutsideProgram.Mbpoll(site.DevicePort, "-t 3:float -r 0 -c 2").Select(double.Parse)];
        Assert.Equal([96, 3], Measurements());

        OutsideProgram.Mbpoll(site.DevicePort, "-t 4:float -r 0", "2.05");

        // The column's gains from reflux are 12.8 and 6.6.
        Assert.Equal(["2.05", "1.71"], OutsideProgram.Mbpoll(site.DevicePort, "-t 4:float -r 0 -c 2"));
        Eventually.True(() => Measurements() is [> 97.279 and < 97.281, > 3.659 and < 3.661], "the column settled");
    }

    [SkippableFact]
    public void Mbpoll_reads_and_writes_the_simulator_in_RTU()
    {
        Skip.IfNot(OutsideProgram.HasMbpoll && NullModem.IsInstalled, "mbpoll or socat is not installed.");
        using var site = new LoopSite("1 s", "serial: line, baud: 9600", "serial: line, baud: 9600");
        var master = site.Folder.PathOf("master");
        using var cable = new NullModem(site.Folder.PathOf("line"), master);
        using var simulator = new LiveSite(site.Settings);
        string[] Mbpoll(string options, params string[] written) =>
            OutsideProgram.Mbpoll(master, $"-m rtu -b 9600 -P none {options}", written);
        Assert.Equal(["50"], Mbpoll("-a 2 -t 3:float -r 0"));

        Mbpoll("-a 2 -t 4:float -r 0", "35.5");
        simulator.Inject(Hil.Effect.Trip, "p1");

        Assert.Equal([20, 35.5], simulator.Valves);
        Assert.Equal(["35.5", "8"], [.. Mbpoll("-a 2 -t 4:float -r 0"), .. Mbpoll("-a 1 -t 3 -r 2")]);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_engine_controls_a_plant_behind_pymodbus_and_takes_its_setpoint_from_mbpoll(bool rtu)
    {
        Skip.If(rtu && !NullModem.IsInstalled, "socat is not installed.");
        Skip.IfNot(OutsideProgram.HasPymodbus && OutsideProgram.HasMbpoll, "pymodbus or mbpoll is not installed.");
        using var folder = new ScratchFolder();
        var (plantPort, scadaPort) = (Loopback.FreePort(), Loopback.FreePort());
        folder.Write("pi.yaml", "format: 1\ntime-unit: s\nloops: [{ kc: 0.2, ti: 0.1 }, { kc: 0.4, ti: 0.1 }]");
        var config = folder.Write("plant.yaml", $$"""
            format: 1
            scan: 20 ms
            modbus-server: { listen: 127.0.0.1:{{scadaPort}}, writers: [127.0.0.1] }
            devices:
              python: { {{(rtu ? "serial: master, baud: 115200" : $"address: localhost:{plantPort}")}}, timeout: 5 s }
            plants:
              lags:
                controller: pi.yaml
                start: auto
                measurements:
                  y1: { range: [0, 100], setpoint: 50, io: { device: python, register: 30101, type: float32 } }
                  y2: { range: [0, 100], setpoint: 50, io: { device: python, register: 30103, type: float32 } }
                actuators:
                  u1: { range: [0, 100], nominal: 40, io: { device: python, register: 40101, type: float32 } }
                  u2: { range: [0, 100], nominal: 40, io: { device: python, register: 40103, type: float32 } }
            """);
        using var cable = rtu ? new NullModem(folder.PathOf("master"), folder.PathOf("unit")) : null;
        using var plant = OutsideProgram.Script("pymodbus_server.py", rtu ? folder.PathOf("unit") : plantPort).Ready();
        using var engine = new MimoProcess(MimoProcess.QuickStart, "run", config, "--trace", "python").WaitFor("Running");

        OutsideProgram.Mbpoll(scadaPort, "-t 4:float -r 1102", "59");

        // With gains [2 0.5; −0.5 1], moving y1 alone by 9 takes moves of 4 and 2.
        double Float(int address) => double.Parse(OutsideProgram.Mbpoll(scadaPort, $"-t 3:float -r {address}")[0]);
        Eventually.True(() => Float(1104) is > 53.99 and < 54.01 && Float(1204) is > 51.99 and < 52.01, "the actuators settled");
        Eventually.True(() => Float(1100) is > 58.98 and < 59.02, "SCADA sees y1 at its setpoint");
        Assert.Matches(rtu ? "python > 01 04 00 64 00 04 B0 16" : "python > .. .. 00 00 00 06 01 04 00 64 00 04", engine.Printed);
    }
}

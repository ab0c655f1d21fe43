using System.Text.Json;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Modbus;

namespace MimoRuntime.Cli.Tests;

/// <summary>
/// Two Wood-Berry columns, <c>east</c> and <c>west</c>, on one simulated device, and <c>mimo run</c> as a process of its own.
/// </summary>
internal sealed class RunningColumns : IDisposable
{
    private const int Speed = 2000;

    private readonly int port = Loopback.FreePort();
    private readonly HilServer simulator;
    private readonly CancellationTokenSource stop = new();
    private readonly Task simulating;

    public RunningColumns()
    {
        // The long name takes the engine's socket beyond the 108 bytes that a socket's path may have.
        Config = Folder.Write("plant.yaml", $$"""
            format: 1
            scan: 6 s
            data: {{new string('d', 110)}}
            devices:
              rack: { address: 127.0.0.1:{{port}}, timeout: 5 s }
            plants:
            {{Column("east", 0)}}
            {{Column("west", 4)}}
            """);
        Settings = ConfigurationFile.Read(Config);
        simulator = new HilServer(Settings, new SimulatorOptions(), Speed);
        simulating = simulator.RunAsync(stop.Token);
    }

    public ScratchFolder Folder { get; } = new();

    public string Config { get; }

    public RuntimeSettings Settings { get; }

    /// <summary>Whether the runtime is compiled as it is for users, which the scan's guarantees need.</summary>
    public bool AsShipped { get; init; }

    public MimoProcess Engine { get; private set; }

    public RunningColumns Start()
    {
        Engine?.Dispose();
        Engine = new MimoProcess(AsShipped ? [] : MimoProcess.QuickStart, "run", Config, "--speed", $"{Speed}").WaitFor("Running ");
        return this;
    }

    public IRuntime Connect() => RuntimeClient.Connect(Settings);

    public JsonElement Loop(string plant, string measurement) =>
        Mimo.Run("status", Config, "--json").Json.GetProperty("plants").GetProperty(plant).GetProperty("measurements")
            .GetProperty(measurement);

    /// <summary>What the device holds for a plant's actuator.</summary>
    public double Register(int plant, int actuator)
    {
        var settings = Settings.Plants[plant].Actuators[actuator];
        using var client = new ModbusClient("127.0.0.1", port, TimeSpan.FromSeconds(30));
        var words = new ushort[2];
        client.Read(1, ModbusTable.HoldingRegisters, settings.Io.Address, words);
        return new TagCodec(settings.Io, settings.Range).Decode(words).Value;
    }

    public void Dispose()
    {
        Engine?.Dispose();
        stop.Cancel();
        simulating.Wait();
        simulator.Dispose();
        stop.Dispose();
        Folder.Dispose();
    }

    private static string Column(string name, int address) => $$"""
          {{name}}:
            model: {{Repository.PathOf("config/models/wood-berry.yaml")}}
            controller: {{Repository.PathOf("config/controllers/wood-berry.yaml")}}
            start: auto
            measurements:
              xD: { range: [90, 100], setpoint: 96, io: { device: rack, table: input, address: {{address}}, type: float32 } }
              xB: { range: [0, 10], setpoint: 3, io: { device: rack, table: input, address: {{address + 2}}, type: float32 } }
            actuators:
              reflux: { range: [1, 3], nominal: 1.95, safe: hold, io: { device: rack, table: holding, address: {{address}}, type: float32 } }
              steam: { range: [1, 3], nominal: 1.71, safe: 1.0, io: { device: rack, table: holding, address: {{address + 2}}, type: float32 } }
        """;
}

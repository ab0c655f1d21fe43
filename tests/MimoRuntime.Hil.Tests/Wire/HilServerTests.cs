using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using MimoRuntime.Configuration;
using MimoRuntime.Modbus;
using MimoRuntime.Models;

namespace MimoRuntime.Hil.Tests;

public sealed class HilServerTests : IDisposable
{
    private const ModbusTable Input = ModbusTable.InputRegisters, Holding = ModbusTable.HoldingRegisters;

    private static readonly TimeSpan Patient = TimeSpan.FromSeconds(60), Impatient = TimeSpan.FromMilliseconds(100);

    private readonly int port = Loopback.FreePort();
    private readonly RuntimeSettings settings;
    private readonly List<IDisposable> owned = [];

    public HilServerTests() => settings = ConfigurationFile.Format.Parse(
        $$"""
        format: 1
        scan: 1 s
        devices:
          rack: { address: 127.0.0.1:{{port}}, recovery-writes: [{ address: 0x1121, value: 0xBECF }, { address: 0x1121, value: 0xAFFE }] }
          far: { address: 127.0.0.1:{{port}}, unit-id: 7 }
        plants:
          column:
            model: models/wood-berry.yaml
            interlock: { io: { device: far, register: 10001 }, trips-when: false }
            measurements:
              xD: { range: [0, 100], setpoint: 77.5146, io: { device: rack, register: 30001, type: float32, order: cdab } }
              xB:
                range: [0, 10]
                setpoint: 2.5
                io: { device: rack, register: 30004, type: int16, raw: [0, 27648], fault-values: [0x7FFF] }
            actuators:
              reflux: { range: [1, 3], nominal: 2, io: { device: rack, register: 40001, type: uint16, raw: [0, 2000] } }
              steam: { range: [1, 3], nominal: 1.5, io: { device: far, register: 40001, type: float32 } }
        """,
        Repository.PathOf("config/plant.yaml"));

    public void Dispose() => owned.ForEach(part => part.Dispose());

    [Fact]
    public void Each_unit_serves_its_tags_at_rest_in_their_own_coding()
    {
        var client = Serve();

        Assert.Equal([0x077A, 0x429B, 0, 6912], Read(client, 1, Input, 0, 4));
        Assert.Equal([1000], Read(client, 255, Holding, 0, 1));
        Assert.Equal([0x3FC0, 0], Read(client, 7, Holding, 0, 2));
        Assert.Equal([1], Read(client, 7, ModbusTable.DiscreteInputs, 0, 1));
        Assert.Equal(ExceptionCode.IllegalDataAddress, client.Read(1, Input, 4, new ushort[1]).Exception);
        Assert.Equal(ExceptionCode.GatewayTargetFailedToRespond, client.Read(2, Input, 0, new ushort[1]).Exception);
        Assert.True(client.Identify(1, out var identity).IsDone);
        Assert.Equal(("MimoRuntime", "mimo-hil"), (identity.VendorName, identity.ProductCode));
    }

    [Fact]
    public void A_write_moves_the_plant_exactly_as_far_as_the_clock_that_the_client_writes()
    {
        var client = Serve();

        WriteClock(client, 0);
        Assert.True(client.WriteSingle(1, Holding, 0, 1100).IsDone);
        WriteClock(client, 20 * 60 * 1_000_000);

        var xB = 2.5 + 0.66 * (1 - Math.Exp(-13 / 10.9));
        Assert.Equal([(ushort)Math.Round(xB * 2764.8)], Read(client, 1, Input, 3, 1));
    }

    [Theory]
    [InlineData("busy", ModbusStatus.Refused, ExceptionCode.ServerDeviceBusy)]
    [InlineData("no-path", ModbusStatus.Refused, ExceptionCode.GatewayPathUnavailable)]
    [InlineData("dead-unit", ModbusStatus.Refused, ExceptionCode.GatewayTargetFailedToRespond)]
    [InlineData("no-gaps", ModbusStatus.Refused, ExceptionCode.IllegalDataAddress)]
    [InlineData("max-registers, value: 3", ModbusStatus.Refused, ExceptionCode.IllegalDataValue)]
    [InlineData("split-reply", ModbusStatus.Done, ExceptionCode.None)]
    [InlineData("double-reply", ModbusStatus.Done, ExceptionCode.None)]
    [InlineData("disconnect", ModbusStatus.NoConnection, ExceptionCode.None)]
    public void A_fault_hits_its_own_unit_and_spares_the_other(string fault, ModbusStatus status, ExceptionCode code)
    {
        var client = Serve($"timeline: [{{ target: rack, do: {fault} }}]");

        Assert.True(client.Read(7, Holding, 0, new ushort[2]).IsDone);
        Assert.Equal(new ModbusResult(status, code), client.Read(1, Input, 0, new ushort[4]));
    }

    [Theory]
    [InlineData("vanish")]
    [InlineData("lost-reply")]
    [InlineData("stall")]
    [InlineData("wrong-length")]
    [InlineData("late-reply, time: 10 min")]
    [InlineData("needs-connect-pause, time: 10 min")]
    public void A_fault_keeps_a_good_reply_from_coming(string fault) =>
        Assert.False(Serve($"timeline: [{{ target: rack, do: {fault} }}]", Impatient).Read(1, Input, 0, new ushort[2]).IsDone);

    [Theory]
    [InlineData("single-writes", true)]
    [InlineData("multiple-writes", false)]
    public void A_device_may_take_only_one_kind_of_write(string fault, bool takesSingle)
    {
        var client = Serve($"timeline: [{{ target: rack, do: {fault} }}]");

        Assert.Equal((takesSingle, !takesSingle), (client.WriteSingle(1, Holding, 0, 5).IsDone, client.Write(1, Holding, 0, [5]).IsDone));
    }

    [Fact]
    public void A_device_that_needs_a_pause_answers_only_the_first_of_two_quick_requests()
    {
        var client = Serve("timeline: [{ target: rack, do: needs-request-pause, time: 10 min }]", Impatient);

        Eventually.True(() => client.Read(1, Input, 0, new ushort[2]).IsDone, "a first request was answered");
        Assert.Equal(ModbusStatus.NoReply, client.Read(1, Input, 0, new ushort[2]).Status);
    }

    [Theory]
    [InlineData("one-connection")]
    [InlineData("close-idle, time: 1 ms")]
    public async Task A_device_may_close_a_connection_that_does_nothing_wrong(string fault)
    {
        Read(Serve($"timeline: [{{ target: rack, do: {fault} }}]"), 1, Input, 0, 2);
        using var stop = new CancellationTokenSource();
        var running = owned.OfType<HilServer>().Single().RunAsync(stop.Token);

        using var second = new TcpClient("127.0.0.1", port);
        Eventually.True(() => second.Client.Poll(0, SelectMode.SelectRead), "the second connection was closed");

        await stop.CancelAsync();
        Assert.Empty(await running);
    }

    [Fact]
    public void A_tripped_watchdog_is_reset_only_by_the_recovery_writes_in_order()
    {
        var client = Serve("timeline: [{ target: rack, do: watchdog }]");

        foreach (var word in new ushort[] { 0xAFFE, 0xBECF, 0xAFFE })
        {
            Assert.Equal(ExceptionCode.ServerDeviceFailure, client.Read(1, Input, 0, new ushort[2]).Exception);
            client.WriteSingle(1, Holding, 0x1121, word);
        }

        Assert.True(client.Read(1, Input, 0, new ushort[2]).IsDone);
    }

    [Fact]
    public void A_running_simulator_takes_faults_from_outside_even_while_its_link_is_down()
    {
        var client = Serve("timeline: [{ target: rack, do: vanish }]");
        Assert.Equal([1], Read(client, 7, ModbusTable.DiscreteInputs, 0, 1));

        SimulatorRemote.Send(settings, new ScenarioEvent(default, Effect.NoValue, "column.xB"));
        SimulatorRemote.Send(settings, new ScenarioEvent(default, Effect.Trip, "column"));
        SimulatorRemote.Send(settings, new ScenarioEvent(default, Effect.Clear, "rack"));

        Assert.Equal([0x7FFF], Read(client, 1, Input, 3, 1));
        Assert.Equal([0], Read(client, 7, ModbusTable.DiscreteInputs, 0, 1));
    }

    [Fact]
    public void Nothing_is_sent_to_a_device_that_is_not_the_simulator()
    {
        using var device = new ModbusServer(new(IPAddress.Loopback, port), new ModbusMemory());

        var refusal = Assert.Throws<JobFailedException>(
            () => SimulatorRemote.Send(settings, new ScenarioEvent(default, Effect.Trip, "column")));

        Assert.Contains("No simulator answers", refusal.Message);
        Assert.Contains("port is in use", Assert.Throws<BadInputException>(() => Serve()).Message);
    }

    [SkippableFact]
    public void Mbpoll_reads_and_writes_the_simulator()
    {
        Skip.If(Programs.Find("mbpoll") is null, "mbpoll is not installed.");
        var client = Serve();
        string Mbpoll(string arguments)
        {
            using var run = Process.Start(
                new ProcessStartInfo("mbpoll", $"-1 -0 -o 10 -p {port} {arguments}") { RedirectStandardOutput = true });
            return run.StandardOutput.ReadToEnd();
        }

        Assert.Contains("77.5146", Mbpoll("-t 3:float -r 0 127.0.0.1"));
        Assert.Contains("Written 1", Mbpoll("-a 7 -t 4:float -B -r 0 127.0.0.1 2.5"));
        Assert.Equal([0x4020, 0], Read(client, 7, Holding, 0, 2));
    }

    private static ushort[] Read(ModbusClient client, byte unit, ModbusTable table, int address, int count)
    {
        var values = new ushort[count];
        Assert.Equal(ModbusStatus.Done, client.Read(unit, table, address, values).Status);
        return values;
    }

    private static void WriteClock(ModbusClient client, uint microseconds) =>
        Assert.True(client.Write(1, Holding, PlantClock.Address, [0, 0, (ushort)(microseconds >> 16), (ushort)microseconds]).IsDone);

    // So slow that the plant rests unless the test writes the clock.
    private ModbusClient Serve(string scenario = "", TimeSpan? timeout = null)
    {
        owned.Add(new HilServer(settings, new SimulatorOptions { Scenario = Bench.Scenario(scenario) }, speed: 1e-12));
        var client = new ModbusClient("127.0.0.1", port, timeout ?? Patient);
        owned.Add(client);
        return client;
    }
}

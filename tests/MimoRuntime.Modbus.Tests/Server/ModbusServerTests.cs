using System.Net;

namespace MimoRuntime.Modbus.Tests.Server;

public sealed class ModbusServerTests : IDisposable
{
    private readonly ModbusMemory memory = new(unitId: 1, size: 300) { Identity = new DeviceIdentity("Acme", "P1", "V2") };
    private readonly ModbusServer server;

    public ModbusServerTests() => server = new ModbusServer(Wire.AnyPort, memory);

    public void Dispose() => server.Dispose();

    // The examples of the Application Protocol V1.1b3, sections 6.1 to 6.17.
    [Theory]
    [InlineData("01 00 13 00 13", "01 03 CD 6B 05")]
    [InlineData("02 00 C4 00 16", "02 03 AC DB 35")]
    [InlineData("03 00 6B 00 03", "03 06 02 2B 00 00 00 64")]
    [InlineData("04 00 08 00 01", "04 02 00 0A")]
    [InlineData("05 00 AC FF 00", "05 00 AC FF 00")]
    [InlineData("06 00 01 00 03", "06 00 01 00 03")]
    [InlineData("0F 00 13 00 0A 02 CD 01", "0F 00 13 00 0A")]
    [InlineData("10 00 01 00 02 04 00 0A 01 02", "10 00 01 00 02")]
    [InlineData("17 00 03 00 06 00 0E 00 03 06 00 FF 00 FF 00 FF", "17 0C 00 FE 0A CD 00 01 00 03 00 0D 00 FF")]
    public void It_answers_the_specifications_examples_byte_for_byte(string request, string reply)
    {
        memory.Set(ModbusTable.Coils, 0x13, Bits("1011001111010110101"));
        memory.Set(ModbusTable.DiscreteInputs, 0xC4, Bits("0011010111011011101011"));
        memory.Set(ModbusTable.HoldingRegisters, 0x6B, 555, 0, 100);
        memory.Set(ModbusTable.HoldingRegisters, 3, 0xFE, 0xACD, 1, 3, 0xD, 0xFF);
        memory.Set(ModbusTable.InputRegisters, 8, 10);

        Assert.Equal(Wire.Framed(reply), Ask(request));
    }

    [Theory]
    [InlineData("2B 0E 01 00", "2B 0E 01 81 00 00 03 00 04 41 63 6D 65 01 02 50 31 02 02 56 32")]
    [InlineData("2B 0E 01 50", "2B 0E 01 81 00 00 03 00 04 41 63 6D 65 01 02 50 31 02 02 56 32")]
    [InlineData("2B 0E 04 01", "2B 0E 04 81 00 00 01 01 02 50 31")]
    [InlineData("2B 0E 04 03", "AB 02")]
    [InlineData("2B 0E 05 00", "AB 03")]
    [InlineData("2B 0D 01 00", "AB 01")]
    public void It_identifies_itself_as_a_stream_or_object_by_object(string request, string reply) =>
        Assert.Equal(Wire.Framed(reply), Ask(request));

    [Theory]
    [InlineData("07", "87 01")]
    [InlineData("41 FF FF 00 00", "C1 01")]
    [InlineData("01 FF FF 07 D1", "81 03")]
    [InlineData("01 00 00 07 D0", "81 02")]
    [InlineData("03 FF FF 00 7E", "83 03")]
    [InlineData("03 00 00 00 00", "83 03")]
    [InlineData("03 00 00", "83 03")]
    [InlineData("04 01 2B 00 02", "84 02")]
    [InlineData("04 FF FF 00 02", "84 02")]
    [InlineData("05 00 00 00 01", "85 03")]
    [InlineData("0F 00 00 00 09 01 FF", "8F 03")]
    [InlineData("10 00 00 00 02 04 00 01", "90 03")]
    [InlineData("10 01 2B 00 02 04 00 01 00 01", "90 02")]
    [InlineData("17 01 2B 00 02 01 2B 00 01 02 00 01", "97 02")]
    [InlineData("17 00 00 00 7E 01 2B 00 01 02 00 01", "97 03")]
    public void It_checks_function_then_quantity_then_addresses_and_writes_nothing_if_it_refuses(string request, string reply)
    {
        Assert.Equal(Wire.Framed(reply), Ask(request));
        Assert.Equal(Wire.Framed("03 02 00 00"), Ask("03 01 2B 00 01"));
    }

    [Fact]
    public void Function_23_writes_before_it_reads() =>
        Assert.Equal(Wire.Framed("17 02 AB CD"), Ask("17 00 05 00 01 00 05 00 01 02 AB CD"));

    [Theory]
    [InlineData("00", "05 00 03 02 00 00")]
    [InlineData("FF", "05 FF 03 02 00 00")]
    [InlineData("07", "03 07 83 0A")]
    public void It_echoes_the_unit_id(string unit, string reply)
    {
        using var wire = Wire.To(server);
        wire.Send($"00 09 00 00 00 06 {unit} 03 00 00 00 01");

        Assert.Equal("00 09 00 00 00 " + reply, wire.Receive());
    }

    [Theory]
    [InlineData("00 01 00 01 00 06 01 03 00 00 00 01")]
    [InlineData("00 01 00 00 00 01 01")]
    [InlineData("00 01 00 00 00 FF 01 03")]
    [InlineData("00 01 00 00 00 06 01 03")]
    public void It_closes_on_an_impossible_header_and_on_a_frame_that_never_ends(string bytes)
    {
        using var impatient = new ModbusServer(
            Wire.AnyPort, memory, new ModbusServerOptions { FrameTimeout = TimeSpan.FromMilliseconds(30) });
        using var wire = Wire.To(impatient);
        wire.Send(bytes);

        Assert.True(wire.Closes);
    }

    [Theory]
    [InlineData(3600, true)]
    [InlineData(0, false)]
    public void A_full_server_turns_a_client_away_unless_another_has_long_been_silent(int replaceAfterSeconds, bool firstStays)
    {
        var options = new ModbusServerOptions { MaxConnections = 1, ReplaceAfter = TimeSpan.FromSeconds(replaceAfterSeconds) };
        using var full = new ModbusServer(Wire.AnyPort, memory, options);
        using Wire first = Wire.To(full), second = Wire.To(full);
        var (staying, leaving) = firstStays ? (first, second) : (second, first);

        Assert.True(leaving.Closes);
        staying.Send(Wire.Framed("03 00 00 00 01"));
        Assert.Equal(Wire.Framed("03 02 00 00"), staying.Receive());
    }

    [Fact]
    public void The_handler_learns_who_asks_and_its_failure_is_exception_04()
    {
        var handler = new Watcher();
        using var watched = new ModbusServer(Wire.AnyPort, handler);
        using (var client = new ModbusClient("127.0.0.1", watched.EndPoint.Port, TimeSpan.FromMinutes(2)))
        {
            Assert.Equal(ExceptionCode.ServerDeviceFailure, client.WriteSingle(9, ModbusTable.Coils, 0, 1).Exception);
        }

        Assert.Equal(
            (IPAddress.Loopback, (byte)9, FunctionCode.WriteSingleCoil),
            (handler.Caller.Client.Address, handler.Caller.UnitId, handler.Caller.Function));
        Eventually.True(() => ReferenceEquals(handler.Gone, handler.Caller.Client), "the handler hears that the client has left");
    }

    [Fact]
    public void Neither_client_nor_server_allocates_per_request()
    {
        var handler = new Watcher();
        using var watched = new ModbusServer(Wire.AnyPort, handler);
        using var client = new ModbusClient("127.0.0.1", watched.EndPoint.Port, TimeSpan.FromMinutes(2));
        var values = new ushort[100];
        (long Client, long Server) AllocatedAfter(int requests)
        {
            for (var i = 0; i < requests; i++)
            {
                Assert.True(client.Read(1, ModbusTable.Coils, 0, values).IsDone && client.WriteThenRead(1, 0, values, 0, values).IsDone);
            }

            return (GC.GetAllocatedBytesForCurrentThread(), handler.AllocatedByItsThread);
        }

        Assert.Equal(AllocatedAfter(5), AllocatedAfter(100));
    }

    private static ushort[] Bits(string digits) => [.. digits.Select(digit => (ushort)(digit - '0'))];

    private string Ask(string pdu)
    {
        using var wire = Wire.To(server);
        wire.Send(Wire.Framed(pdu));
        return wire.Receive();
    }

    private sealed class Watcher : IModbusHandler
    {
        public ModbusCaller Caller { get; private set; }

        public IPEndPoint Gone { get; private set; }

        public long AllocatedByItsThread { get; private set; }

        public ExceptionCode Read(ModbusCaller caller, ModbusTable table, int address, Span<ushort> values)
        {
            AllocatedByItsThread = GC.GetAllocatedBytesForCurrentThread();
            return ExceptionCode.None;
        }

        public ExceptionCode Write(ModbusCaller caller, ModbusTable table, int address, ReadOnlySpan<ushort> values)
        {
            Caller = caller;
            return table == ModbusTable.Coils ? throw new InvalidOperationException("A bug in the handler.") : ExceptionCode.None;
        }

        public void Closed(IPEndPoint client) => Gone = client;
    }
}

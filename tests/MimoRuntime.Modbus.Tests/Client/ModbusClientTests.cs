using System.Net;
using System.Net.Sockets;

namespace MimoRuntime.Modbus.Tests.Client;

public sealed class ModbusClientTests : IDisposable
{
    private readonly TcpListener listener = new(Wire.AnyPort);
    private readonly ModbusClient client;
    private readonly Wire device;

    public ModbusClientTests()
    {
        listener.Start();
        client = new ModbusClient("localhost", ((IPEndPoint)listener.LocalEndpoint).Port, TimeSpan.FromMinutes(2));
        device = new Wire(listener.AcceptSocket());
    }

    public void Dispose()
    {
        client.Dispose();
        device.Dispose();
        listener.Dispose();
    }

    // The examples of the Application Protocol V1.1b3. Each reply is put on the wire before its request, whose id is known.
    [Fact]
    public void It_sends_and_understands_the_specifications_examples_under_fresh_transaction_ids()
    {
        ushort[] bits = new ushort[19], words = new ushort[3], six = new ushort[6];
        var transaction = 0;
        void Exchange(string request, string reply, Func<ModbusResult> call)
        {
            var id = $"00 {++transaction:X2}";
            device.Send(Wire.Framed(reply, id));
            Assert.Equal((true, Wire.Framed(request, id)), (call().IsDone, device.Receive()));
        }

        Exchange("01 00 13 00 13", "01 03 CD 6B 05", () => client.Read(1, ModbusTable.Coils, 0x13, bits));
        Exchange("03 00 6B 00 03", "03 06 02 2B 00 00 00 64", () => client.Read(1, ModbusTable.HoldingRegisters, 0x6B, words));
        Exchange("05 00 AC FF 00", "05 00 AC FF 00", () => client.WriteSingle(1, ModbusTable.Coils, 0xAC, 1));
        Exchange("06 00 01 00 03", "06 00 01 00 03", () => client.WriteSingle(1, ModbusTable.HoldingRegisters, 1, 3));
        Exchange(
            "0F 00 13 00 0A 02 CD 01", "0F 00 13 00 0A", () => client.Write(1, ModbusTable.Coils, 0x13, [1, 0, 1, 1, 0, 0, 1, 1, 1, 0]));
        Exchange("10 00 01 00 02 04 00 0A 01 02", "10 00 01 00 02", () => client.Write(1, ModbusTable.HoldingRegisters, 1, [10, 258]));
        Exchange(
            "17 00 03 00 06 00 0E 00 03 06 00 FF 00 FF 00 FF",
            "17 0C 00 FE 0A CD 00 01 00 03 00 0D 00 FF",
            () => client.WriteThenRead(1, 14, [255, 255, 255], 3, six));

        Assert.Equal("1011001111010110101", string.Concat(bits));
        Assert.Equal([555, 0, 100, 0xFE, 0xACD, 1, 3, 0xD, 0xFF], [.. words, .. six]);
    }

    [Fact]
    public void It_drops_a_reply_that_came_after_its_timeout()
    {
        ushort[] word = [0];
        client.Timeout = TimeSpan.FromMilliseconds(10);
        Assert.Equal(ModbusStatus.NoReply, client.Read(1, ModbusTable.InputRegisters, 0, word).Status);

        client.Timeout = TimeSpan.FromMinutes(2);
        device.Send(Wire.Framed("04 02 00 11", "00 01") + Wire.Framed("04 02 00 22", "00 02"));

        Assert.Equal((true, 0x22), (client.Read(1, ModbusTable.InputRegisters, 1, word).IsDone, word[0]));
    }

    [Theory]
    [InlineData("00 01 00 00 00 05 02 03 02 00 11")]
    [InlineData("00 01 00 00 00 05 01 04 02 00 11")]
    [InlineData("00 01 00 00 00 05 01 03 04 00 11")]
    [InlineData("00 01 00 00 00 07 01 03 04 00 11 00 22")]
    [InlineData("00 01 00 00 00 03 01 83 00")]
    [InlineData("00 01 00 07 00 05 01 03 02 00 11")]
    public void A_wrong_unit_function_size_or_header_gives_no_value_and_ends_the_connection(string reply)
    {
        ushort[] word = [7];
        device.Send(reply);

        Assert.Equal((ModbusStatus.BadReply, 7), (client.Read(1, ModbusTable.HoldingRegisters, 0, word).Status, word[0]));

        client.Timeout = TimeSpan.FromMilliseconds(10);
        client.Read(1, ModbusTable.HoldingRegisters, 0, word);
        Eventually.True(listener.Pending, "the next request connects anew");
    }

    [Fact]
    public void A_write_is_done_only_if_its_echo_is_right()
    {
        device.Send(Wire.Framed("90 02", "00 01") + Wire.Framed("10 00 02 00 01", "00 02"));

        Assert.Equal("exception 02 (illegal data address)", client.Write(1, ModbusTable.HoldingRegisters, 1, [5]).ToString());
        Assert.Equal(ModbusStatus.BadReply, client.Write(1, ModbusTable.HoldingRegisters, 1, [5]).Status);
    }

    [Fact]
    public void It_follows_an_identity_across_replies()
    {
        device.Send(Wire.Framed("2B 0E 01 01 FF 02 02 00 01 41 01 01 42", "00 01") + Wire.Framed("2B 0E 01 01 00 00 01 02 01 43", "00 02"));

        client.Identify(1, out var identity);

        Assert.Equal(new DeviceIdentity("A", "B", "C"), identity);
        Assert.Equal([Wire.Framed("2B 0E 01 00", "00 01"), Wire.Framed("2B 0E 01 02", "00 02")], [device.Receive(), device.Receive()]);
    }

    [Fact]
    public void What_the_protocol_cannot_carry_is_the_callers_mistake()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => client.Read(1, ModbusTable.InputRegisters, 0, new ushort[126]));
        Assert.Throws<ArgumentOutOfRangeException>(() => client.Read(1, ModbusTable.Coils, 65535, new ushort[2]));
        Assert.Throws<ArgumentOutOfRangeException>(() => client.Write(1, ModbusTable.HoldingRegisters, 0, new ushort[124]));
        Assert.Throws<ArgumentOutOfRangeException>(() => client.WriteSingle(1, ModbusTable.InputRegisters, 0, 1));
    }
}

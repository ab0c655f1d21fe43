namespace MimoRuntime.Modbus.Tests.Interop;

public class InteropTests
{
    [SkippableFact]
    public void Our_client_works_with_a_pymodbus_server()
    {
        Skip.IfNot(OutsideProgram.HasPymodbus, "pymodbus is not installed.");
        var port = Loopback.FreePort();
        using var server = OutsideProgram.Script("pymodbus_server.py", port).Ready();
        using var client = new ModbusClient("127.0.0.1", port, TimeSpan.FromMinutes(1));

        UseEveryFunction(client);

        client.Identify(1, out var identity);
        Assert.Equal(new DeviceIdentity("pymodbus", "PM", "3"), identity);
    }

    [SkippableFact]
    public void Our_client_works_with_a_libmodbus_server()
    {
        Skip.IfNot(
            Programs.Find("cc") is not null && File.Exists("/usr/include/modbus/modbus.h"), "A C compiler or libmodbus is not installed.");
        using var folder = new ScratchFolder();
        Assert.True(OutsideProgram.Succeeds(
            "cc", Repository.PathOf("tests/interop/libmodbus_server.c"), "-lmodbus", "-o", folder.PathOf("server")));
        var port = Loopback.FreePort();
        using var server = new OutsideProgram(folder.PathOf("server"), $"{port}").Ready();
        using var client = new ModbusClient("127.0.0.1", port, TimeSpan.FromMinutes(1));

        UseEveryFunction(client);
    }

    [SkippableFact]
    public void A_pymodbus_client_works_with_our_server()
    {
        Skip.IfNot(OutsideProgram.HasPymodbus, "pymodbus is not installed.");
        using var server = Serve(out _);
        using var client = OutsideProgram.Script("pymodbus_client.py", server.EndPoint.Port);

        Assert.Equal(
            ["[1, 0, 1, 1]", "[0, 1]", "[7, 8, 9]", "[17050, 0]", "[9, 10]", "2", "['Acme', 'P1', 'V2']"],
            client.Output().Trim().Split('\n'));
    }

    [SkippableFact]
    public void Mbpoll_works_with_our_server()
    {
        Skip.IfNot(OutsideProgram.HasMbpoll, "mbpoll is not installed.");
        using var server = Serve(out var memory);
        var port = server.EndPoint.Port;
        OutsideProgram.Mbpoll(port, "-t 0 -r 0", "1");
        OutsideProgram.Mbpoll(port, "-t 0 -r 1", "0", "1");
        OutsideProgram.Mbpoll(port, "-t 4 -r 0", "7");
        OutsideProgram.Mbpoll(port, "-t 4:float -r 1", "77.5146");

        var written = new ushort[3];
        memory.Get(ModbusTable.HoldingRegisters, 0, written);
        Assert.Equal([7, 0x429B, 0x077A], written);
        Assert.Equal(["1", "0", "1"], OutsideProgram.Mbpoll(port, "-t 0 -r 0 -c 3"));
        Assert.Equal(["0", "1"], OutsideProgram.Mbpoll(port, "-t 1 -r 5 -c 2"));
        Assert.Equal(["77"], OutsideProgram.Mbpoll(port, "-t 3:float -r 5"));
        Assert.Equal(["7"], OutsideProgram.Mbpoll(port, "-t 4 -r 0"));
    }

    private static ModbusServer Serve(out ModbusMemory memory)
    {
        memory = new ModbusMemory(size: 300) { Identity = new DeviceIdentity("Acme", "P1", "V2") };
        memory.Set(ModbusTable.DiscreteInputs, 5, 0, 1);
        memory.Set(ModbusTable.InputRegisters, 5, 0x429A, 0);
        return new ModbusServer(Wire.AnyPort, memory);
    }

    /// <summary>With the greatest quantities that the protocol allows.</summary>
    private static void UseEveryFunction(ModbusClient client)
    {
        static ushort[] Pattern(int count, Func<int, int> value) => [.. Enumerable.Range(0, count).Select(k => (ushort)value(k))];
        ushort[] Read(ModbusTable table, int address, int count)
        {
            var values = new ushort[count];
            Assert.True(client.Read(1, table, address, values).IsDone);
            return values;
        }

        Assert.Equal(Pattern(2000, k => k % 3 == 0 ? 1 : 0), Read(ModbusTable.DiscreteInputs, 0, 2000));
        Assert.Equal(Pattern(125, k => 1150 + k), Read(ModbusTable.InputRegisters, 150, 125));

        var (coils, words, read) = (Pattern(1968, k => k % 5 % 2), Pattern(123, k => 500 * k), new ushort[125]);
        Assert.True(client.Write(1, ModbusTable.Coils, 1, coils).IsDone && client.WriteSingle(1, ModbusTable.Coils, 0, 1).IsDone);
        Assert.Equal([1, .. coils], Read(ModbusTable.Coils, 0, 1969));
        Assert.True(client.Write(1, ModbusTable.HoldingRegisters, 151, words).IsDone);
        Assert.True(client.WriteSingle(1, ModbusTable.HoldingRegisters, 150, 7).IsDone);
        Assert.True(client.WriteThenRead(1, 274, [9], 150, read).IsDone);
        Assert.Equal([7, .. words, 9], read);
        Assert.Equal(ExceptionCode.IllegalDataAddress, client.Read(1, ModbusTable.HoldingRegisters, 299, read).Exception);
    }
}

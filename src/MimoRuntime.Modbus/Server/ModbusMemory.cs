namespace MimoRuntime.Modbus;

/// <summary>The simplest handler: four tables in memory. It answers its own unit id, 0 and 255. Any thread may use it.</summary>
/// <param name="unitId">Its unit id.</param>
/// <param name="size">The number of addresses in each table.</param>
public sealed class ModbusMemory(byte unitId = 1, int size = Pdu.TableSize) : IModbusHandler
{
    private readonly ushort[][] tables = [new ushort[size], new ushort[size], new ushort[size], new ushort[size]];

    /// <summary>The answer to function 43/14; null refuses the function.</summary>
    public DeviceIdentity? Identity { get; init; }

    /// <summary>Copies values out of a table, all at one instant.</summary>
    public void Get(ModbusTable table, int address, Span<ushort> values)
    {
        lock (tables)
        {
            tables[(int)table].AsSpan(address, values.Length).CopyTo(values);
        }
    }

    /// <summary>Copies values into a table, all at one instant.</summary>
    public void Set(ModbusTable table, int address, params ReadOnlySpan<ushort> values)
    {
        lock (tables)
        {
            values.CopyTo(tables[(int)table].AsSpan(address));
        }
    }

    ExceptionCode IModbusHandler.Read(ModbusCaller caller, ModbusTable table, int address, Span<ushort> values)
    {
        var code = Check(caller, address + values.Length);
        if (code == ExceptionCode.None)
        {
            Get(table, address, values);
        }

        return code;
    }

    ExceptionCode IModbusHandler.Write(ModbusCaller caller, ModbusTable table, int address, ReadOnlySpan<ushort> values)
    {
        var code = Check(caller, address + values.Length);
        if (code == ExceptionCode.None)
        {
            Set(table, address, values);
        }

        return code;
    }

    DeviceIdentity? IModbusHandler.Identify(ModbusCaller caller) => Identity;

    private ExceptionCode Check(ModbusCaller caller, int end) =>
        caller.UnitId is not (0 or 255) && caller.UnitId != unitId ? ExceptionCode.GatewayPathUnavailable
        : end > size ? ExceptionCode.IllegalDataAddress
        : ExceptionCode.None;
}

namespace MimoRuntime.Modbus;

/// <summary>
/// A connection to one Modbus TCP server, for one thread at a time. Addresses are those on the wire, from zero. A bit is a word that is
/// 0 or 1. Values that were to be read stay as they were unless the request is done. A quantity beyond the protocol's limits throws
/// <see cref="ArgumentOutOfRangeException"/>; whatever the server or the network does is returned.
/// </summary>
public interface IModbusClient : IDisposable
{
    /// <summary>Fills <paramref name="values"/> by function 1, 2, 3 or 4: up to 2,000 bits or 125 registers.</summary>
    ModbusResult Read(byte unitId, ModbusTable table, int address, Span<ushort> values);

    /// <summary>Writes by function 15 or 16: up to 1,968 coils or 123 holding registers.</summary>
    ModbusResult Write(byte unitId, ModbusTable table, int address, ReadOnlySpan<ushort> values);

    /// <summary>Writes one coil or holding register by function 5 or 6.</summary>
    ModbusResult WriteSingle(byte unitId, ModbusTable table, int address, ushort value);

    /// <summary>Writes up to 121 holding registers and then reads up to 125, by function 23.</summary>
    ModbusResult WriteThenRead(byte unitId, int writeAddress, ReadOnlySpan<ushort> written, int readAddress, Span<ushort> read);

    /// <summary>Asks what the device is, by function 43/14. <paramref name="identity"/> is null unless the request is done.</summary>
    ModbusResult Identify(byte unitId, out DeviceIdentity? identity);
}

using System.Net;

namespace MimoRuntime.Modbus;

/// <summary>Who asks, and how.</summary>
/// <param name="Client">The far end of the connection; the same object for as long as the connection lasts.</param>
/// <param name="UnitId">The unit that the request is for.</param>
/// <param name="Function">The request's function.</param>
public readonly record struct ModbusCaller(IPEndPoint Client, byte UnitId, FunctionCode Function);

/// <summary>
/// The data behind a <see cref="ModbusServer"/>, which has already checked the function and the quantity. Each connection calls it from
/// its own thread. A bit is a word that is 0 or 1. Whatever it throws is answered with <see cref="ExceptionCode.ServerDeviceFailure"/>.
/// </summary>
public interface IModbusHandler
{
    /// <summary>
    /// Fills all of <paramref name="values"/>, or refuses. Function 23 calls it before its write too, to check the addresses.
    /// </summary>
    ExceptionCode Read(ModbusCaller caller, ModbusTable table, int address, Span<ushort> values);

    /// <summary>Writes all of <paramref name="values"/>, or refuses and writes none.</summary>
    ExceptionCode Write(ModbusCaller caller, ModbusTable table, int address, ReadOnlySpan<ushort> values);

    /// <summary>The answer to function 43/14, or null to refuse the function.</summary>
    DeviceIdentity? Identify(ModbusCaller caller) => null;

    /// <summary>Called once a client's connection has ended.</summary>
    void Closed(IPEndPoint client)
    {
    }
}

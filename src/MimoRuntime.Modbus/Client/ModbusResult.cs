using System.Globalization;

namespace MimoRuntime.Modbus;

/// <summary>How a request ended.</summary>
public enum ModbusStatus : byte
{
    /// <summary>There is no connection, or it ended before the reply.</summary>
    NoConnection,

    /// <summary>No whole reply came in time.</summary>
    NoReply,

    /// <summary>The reply's header, unit, function, size or echo was wrong.</summary>
    BadReply,

    /// <summary>The server answered with an exception code.</summary>
    Refused,

    /// <summary>The server did as asked.</summary>
    Done,
}

/// <summary>The outcome of a request. Devices fail too often for a failure to be thrown.</summary>
/// <param name="Status">How it ended.</param>
/// <param name="Exception">The server's reason, if it refused.</param>
public readonly record struct ModbusResult(ModbusStatus Status, ExceptionCode Exception = ExceptionCode.None)
{
    /// <summary>Whether the server did as asked.</summary>
    public bool IsDone => Status == ModbusStatus.Done;

    /// <summary>The outcome in a few words: <c>exception 02 (illegal data address)</c>.</summary>
    public override string ToString() => Status switch
    {
        ModbusStatus.NoConnection => "no connection",
        ModbusStatus.NoReply => "no reply",
        ModbusStatus.BadReply => "a malformed reply",
        ModbusStatus.Refused => string.Create(CultureInfo.InvariantCulture, $"exception {(byte)Exception:X2} ({Describe(Exception)})"),
        _ => "done",
    };

    private static string Describe(ExceptionCode code) => code switch
    {
        ExceptionCode.IllegalFunction => "illegal function",
        ExceptionCode.IllegalDataAddress => "illegal data address",
        ExceptionCode.IllegalDataValue => "illegal data value",
        ExceptionCode.ServerDeviceFailure => "server device failure",
        ExceptionCode.Acknowledge => "acknowledge",
        ExceptionCode.ServerDeviceBusy => "server device busy",
        ExceptionCode.GatewayPathUnavailable => "gateway path unavailable",
        ExceptionCode.GatewayTargetFailedToRespond => "gateway target device failed to respond",
        _ => "see the device's manual",
    };
}

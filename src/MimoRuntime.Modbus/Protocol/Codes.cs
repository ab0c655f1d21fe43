namespace MimoRuntime.Modbus;

/// <summary>The four tables of a device (Application Protocol V1.1b3, section 4.3).</summary>
public enum ModbusTable
{
    /// <summary>Bits that can be read and written.</summary>
    Coils,

    /// <summary>Bits that can only be read.</summary>
    DiscreteInputs,

    /// <summary>Words that can only be read.</summary>
    InputRegisters,

    /// <summary>Words that can be read and written.</summary>
    HoldingRegisters,
}

/// <summary>The functions that this library speaks (Application Protocol V1.1b3, section 6).</summary>
public enum FunctionCode : byte
{
    /// <summary>No function.</summary>
    None = 0,

    /// <summary>Function 1.</summary>
    ReadCoils = 1,

    /// <summary>Function 2.</summary>
    ReadDiscreteInputs = 2,

    /// <summary>Function 3.</summary>
    ReadHoldingRegisters = 3,

    /// <summary>Function 4.</summary>
    ReadInputRegisters = 4,

    /// <summary>Function 5.</summary>
    WriteSingleCoil = 5,

    /// <summary>Function 6.</summary>
    WriteSingleRegister = 6,

    /// <summary>Function 15.</summary>
    WriteMultipleCoils = 15,

    /// <summary>Function 16.</summary>
    WriteMultipleRegisters = 16,

    /// <summary>Function 23.</summary>
    ReadWriteMultipleRegisters = 23,

    /// <summary>Function 43, with MEI type 14.</summary>
    ReadDeviceIdentification = 43,
}

/// <summary>Why a server refuses a request (Application Protocol V1.1b3, section 7).</summary>
public enum ExceptionCode : byte
{
    /// <summary>It was not refused.</summary>
    None = 0,

    /// <summary>The function is unknown, or not allowed now.</summary>
    IllegalFunction = 1,

    /// <summary>Some of the addresses do not exist.</summary>
    IllegalDataAddress = 2,

    /// <summary>A quantity, a length or a value is not allowed.</summary>
    IllegalDataValue = 3,

    /// <summary>The device failed while executing the request.</summary>
    ServerDeviceFailure = 4,

    /// <summary>The request was accepted, but will take long.</summary>
    Acknowledge = 5,

    /// <summary>The device is busy; ask again later.</summary>
    ServerDeviceBusy = 6,

    /// <summary>A gateway has no path to the unit.</summary>
    GatewayPathUnavailable = 0x0A,

    /// <summary>The unit did not answer its gateway.</summary>
    GatewayTargetFailedToRespond = 0x0B,
}

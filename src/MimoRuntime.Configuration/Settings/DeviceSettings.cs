using System.Net;

namespace MimoRuntime.Configuration;

internal enum Table
{
    Coil,
    Discrete,
    Input,
    Holding,
}

internal enum TagType
{
    Bit,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Float32,
}

/// <summary>The order of a value's bytes on the wire, A being the most significant. A 16-bit value is swapped by BADC and DCBA.</summary>
internal enum ByteOrder
{
    Abcd,
    Cdab,
    Badc,
    Dcba,
}

internal enum WriteFunction
{
    /// <summary>Functions 15 and 16.</summary>
    Multiple,

    /// <summary>Functions 5 and 6.</summary>
    Single,
}

internal sealed record DeviceSettings
{
    public required string Name { get; init; }

    /// <summary>Devices with the same address share one connection.</summary>
    public required DnsEndPoint Address { get; init; }

    public byte UnitId { get; init; } = 1;

    public TimeSpan Timeout { get; init; } = TimeSpan.FromMilliseconds(500);

    public TimeSpan ConnectPause { get; init; }

    public TimeSpan RequestPause { get; init; }

    /// <summary>The most registers in one request.</summary>
    public int MaxRegisters { get; init; } = 125;

    /// <summary>The most unused registers or bits that a read may span.</summary>
    public int MaxGap { get; init; }

    public WriteFunction WriteFunction { get; init; } = WriteFunction.Multiple;

    /// <summary>Whether its outputs can be read back at start.</summary>
    public bool ReadBack { get; init; } = true;

    /// <summary>Written in order after each connect.</summary>
    public IReadOnlyList<RegisterWrite> StartupWrites { get; init; } = [];

    /// <summary>Written in order after the device answers with exception 04.</summary>
    public IReadOnlyList<RegisterWrite> RecoveryWrites { get; init; } = [];
}

internal sealed record RegisterWrite(ushort Address, ushort Value);

/// <summary>Where a value lives in a device, and how it is coded.</summary>
internal sealed record TagSettings
{
    public required string Device { get; init; }

    public required Table Table { get; init; }

    /// <summary>The zero-based wire address.</summary>
    public required ushort Address { get; init; }

    public required TagType Type { get; init; }

    public ByteOrder Order { get; init; } = ByteOrder.Abcd;

    /// <summary>The raw values at the two ends of the engineering range; null where raw is in engineering units.</summary>
    public Interval? Raw { get; init; }

    /// <summary>Raw values that mean "no value", as the tag's type reads them.</summary>
    public IReadOnlyList<double> FaultValues { get; init; } = [];

    /// <summary>Takes the raw span as 4–20 mA, and applies NAMUR NE 43.</summary>
    public bool Ne43 { get; init; }

    /// <summary>The registers, or bits, that it takes up.</summary>
    public int Width => Type is TagType.Int32 or TagType.UInt32 or TagType.Float32 ? 2 : 1;
}

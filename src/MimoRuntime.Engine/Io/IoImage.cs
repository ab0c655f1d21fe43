using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// What the I/O and the plants pass each other, in engineering units and in the configuration's order. It belongs to the scan thread.
/// </summary>
internal sealed class IoImage(RuntimeSettings settings)
{
    public PlantImage[] Plants { get; } = [.. settings.Plants.Select(plant => new PlantImage(plant.Size))];

    public DeviceImage[] Devices { get; } = new DeviceImage[settings.Devices.Count];
}

internal sealed class PlantImage(int size)
{
    public Reading Interlock;

    public Reading[] Measurements { get; } = new Reading[size];

    public Output[] Actuators { get; } = new Output[size];
}

/// <summary>
/// The I/O sets all three when an answer arrives or its device is lost; the plant clears <see cref="Fresh"/> and keeps the age.
/// </summary>
internal struct Reading
{
    public double Value;
    public Quality Quality;
    public bool Fresh;

    /// <summary>Field by field, which is several times faster than copying a struct that has only just been built.</summary>
    public void Set(double value, Quality quality) => (Value, Quality, Fresh) = (value, quality, true);
}

internal struct Output
{
    /// <summary>Set by the plant: finite and inside the actuator's range.</summary>
    public double Value;

    /// <summary>Set by the plant. Until then the I/O writes nothing to this actuator, and tries to read it back.</summary>
    public bool Enabled;

    /// <summary>Set by the I/O once <see cref="ReadBack"/> is known, or known to be unobtainable.</summary>
    public bool WasReadBack;

    /// <summary>What the device held before our first write; NaN where it cannot tell.</summary>
    public double ReadBack;

    /// <summary>Set by the I/O while writes do not arrive: the device is lost, or keeps refusing them.</summary>
    public bool Failed;
}

/// <summary>Kept up to date by the I/O.</summary>
internal struct DeviceImage
{
    public DeviceFault Fault;

    /// <summary>The last Modbus exception code, or zero.</summary>
    public byte LastException;
    public long Requests;
    public long Errors;
    public long Reconnects;
    public long RoundTripNs;
}

/// <summary>Why a device counts as lost. A single missed or busy reply is only counted as an error.</summary>
internal enum DeviceFault : byte
{
    None,

    /// <summary>The first connection is still being tried; not yet an alarm.</summary>
    Connecting,
    NoConnection,
    NoReply,
    BadReply,

    /// <summary>It keeps answering with an exception.</summary>
    Refused,
}

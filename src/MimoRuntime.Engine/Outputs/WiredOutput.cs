using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>One written tag, as the scan sees it. Scan thread only.</summary>
internal sealed class WiredOutput
{
    // A device that answers everything else gets this many scans and timeouts to say where an output stands.
    private const double ScansToReadBack = 10, TimeoutsToReadBack = 5;

    private readonly Output[] outputs;
    private readonly DeviceImage[] devices;
    private readonly int slot;
    private readonly int? device;
    private readonly double? safe;
    private readonly double longestWait;
    private readonly TagCodec? codec;
    private double waited;

    public WiredOutput(ScanContext context, string name)
    {
        var tag = context.Image.Wiring.Find(name, TagRole.Actuator);
        context.Outputs.Add(this);
        outputs = context.Image.Outputs;
        devices = context.Image.Devices;
        slot = tag.Slot;
        device = context.DeviceOf(tag.Io);
        safe = tag.Safe;
        codec = tag.Io is null ? null : new TagCodec(tag.Io, tag.Range);
        longestWait = ScansToReadBack * context.ScanSeconds + TimeoutsToReadBack * context.TimeoutOf(tag.Io);
    }

    /// <summary>NaN until something has been sent.</summary>
    public double Sent => outputs[slot].Enabled ? outputs[slot].Value : double.NaN;

    public bool Failed => outputs[slot].Failed;

    public bool Confirmed => outputs[slot].Confirmed;

    /// <summary>What its device is known to hold, after the rounding of its type; NaN if that is not known. Any thread may ask.</summary>
    public double OnTheWire => outputs[slot].LastConfirmed is var held && !double.IsNaN(held) ? codec?.OnTheWire(held) ?? held : held;

    public string Trouble => outputs[slot].Trouble ?? "cannot be written.";

    /// <summary>Whether its device has yet to say where it stands, after a start or after it was lost.</summary>
    public bool IsAwaited { get; private set; } = true;

    /// <summary>Whether the wait for its read-back ran out.</summary>
    public bool GaveUp { get; private set; }

    /// <summary>Where it stands: as read back until the next <see cref="Send"/>, and then as sent. NaN if that is not known.</summary>
    public double Position { get; private set; } = double.NaN;

    /// <summary>Whether it has been read back, and its device has its last value.</summary>
    public bool IsInOrder
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref readonly var output = ref outputs[slot];
            return !IsAwaited && !GaveUp && output.WasReadBack && output.Confirmed && !output.Failed;
        }
    }

    /// <summary>Returns whether the wait for its read-back has just ended.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Poll(double elapsed) => (IsAwaited || GaveUp || !outputs[slot].WasReadBack) && Await(elapsed);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Send(double value)
    {
        ref var output = ref outputs[slot];
        output.Value = value;
        output.Enabled = true;
        Position = value;
    }

    /// <summary>Leaves what was last sent in the place of the read-back, for the scan that takes the image over.</summary>
    public void NotePosition()
    {
        if (!IsAwaited && outputs[slot].Enabled)
        {
            outputs[slot].ReadBack = outputs[slot].Value;
        }
    }

    public void Stop()
    {
        if (safe is { } value)
        {
            Send(value);
        }
    }

    private bool Await(double elapsed)
    {
        ref var output = ref outputs[slot];
        var wasAwaited = IsAwaited;
        var isReachable = !output.Failed && (device is not { } number || devices[number].Fault == DeviceFault.None);
        waited = isReachable && !output.WasReadBack ? waited + elapsed : 0;
        GaveUp = waited > longestWait;
        IsAwaited = !output.WasReadBack && !GaveUp;
        if (!wasAwaited || IsAwaited)
        {
            return false;
        }

        Position = GaveUp ? double.NaN : output.ReadBack;
        return true;
    }
}

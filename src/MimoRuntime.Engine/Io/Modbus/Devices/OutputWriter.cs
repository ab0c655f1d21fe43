using MimoRuntime.Configuration;

namespace MimoRuntime.Engine.Field;

/// <summary>Decides which of some neighbouring outputs must be written, and keeps track of what their device has confirmed.</summary>
internal sealed class OutputWriter : IOutputWriter
{
    private readonly FieldTag[] tags;
    private readonly Device device;
    private readonly IoClock clock;
    private readonly Output[] outputs;
    private readonly OutputRecord[] records;
    private readonly bool onChange;
    private readonly double deadbandShare;
    private readonly long refreshNs;

    // Side by side, since with a thousand plants each step through the tags' objects misses the processor's cache.
    private readonly (int Slot, double Safe)[] places;

    public OutputWriter(FieldTag[] tags, Device device, DriverContext context)
    {
        this.tags = tags;
        this.device = device;
        clock = context.Clock;
        outputs = context.Image.Outputs;
        records = context.Records;
        places = [.. tags.Select(tag => (tag.Slot, tag.Safe ?? double.NaN))];
        onChange = device.Settings.Write == WritePolicy.OnChange;
        deadbandShare = device.Settings.WriteDeadband / 100;
        refreshNs = device.Settings.WriteRefresh is { } refresh ? (long)refresh.TotalNanoseconds : long.MaxValue;
        Job = new OutputJob(tags, device.Settings.WriteFunction, this, isForSafeValues: false);
        SafeJob = new OutputJob(tags, device.Settings.WriteFunction, this, isForSafeValues: true);
    }

    public OutputJob Job { get; }

    /// <summary>Writes only the safe values that are not confirmed, ahead of all other traffic.</summary>
    public OutputJob SafeJob { get; }

    /// <summary>Whether the device has confirmed every output that may be written.</summary>
    public bool IsDelivered
    {
        get
        {
            for (var tag = 0; tag < tags.Length; tag++)
            {
                if (MayWrite(tag) && !outputs[places[tag].Slot].Confirmed)
                {
                    return false;
                }
            }

            return true;
        }
    }

    public void HandOver()
    {
        var anyIsUrgent = false;
        for (var tag = 0; tag < tags.Length; tag++)
        {
            var slot = places[tag].Slot;
            outputs[slot].Confirmed = DeviceHolds(tag);

            // In a stop nothing is computed any more, so a value from before a loss stays out of date.
            records[slot].AwaitsReadBack &= !outputs[slot].WasReadBack || device.IsStopping;
            anyIsUrgent |= IsUrgent(tag);
        }

        if (anyIsUrgent)
        {
            device.Enqueue(SafeJob);
        }

        if (device.WritesAreDue || device.IsStopping)
        {
            device.Enqueue(Job);
        }
    }

    public bool IsUrgent(int tag) => IsAtSafe(tag) && !outputs[places[tag].Slot].Confirmed;

    public bool NeedsWrite(int tag)
    {
        var slot = places[tag].Slot;
        if (!MayWrite(tag))
        {
            return false;
        }

        if (device.IsStopping)
        {
            return !outputs[slot].Confirmed && !IsAtSafe(tag);
        }

        return !onChange || !outputs[slot].Confirmed || clock.PlantNs - records[slot].HeldSinceNs >= refreshNs;
    }

    public void Encode(int tag, Span<ushort> into)
    {
        var slot = places[tag].Slot;
        ref var record = ref records[slot];
        record.Sent = outputs[slot].Value;

        // Until the reply is in, the device may hold either value.
        if (record.Sent != record.Held)
        {
            record.Held = double.NaN;
        }

        tags[tag].Codec.Encode(record.Sent, into);
    }

    public void Confirm(int tag)
    {
        var slot = places[tag].Slot;
        records[slot].Held = records[slot].Sent;
        records[slot].HeldSinceNs = clock.PlantNs;
        outputs[slot].LastConfirmed = records[slot].Sent;
        outputs[slot].Confirmed = DeviceHolds(tag);
        if (outputs[slot].Failed && !device.Health.IsLost)
        {
            Recover(tag);
        }
    }

    /// <param name="tag">The output whose writes keep failing.</param>
    /// <param name="trouble">Why; null if its whole device is lost, which has an alarm of its own.</param>
    public void Fail(int tag, string? trouble)
    {
        var slot = places[tag].Slot;
        records[slot].Held = double.NaN;
        outputs[slot].Confirmed = false;
        outputs[slot].LastConfirmed = double.NaN;
        outputs[slot].Failed = true;
        outputs[slot].Trouble = device.Health.IsLost ? null : trouble;
    }

    public void Recover(int tag)
    {
        outputs[places[tag].Slot].Failed = false;
        outputs[places[tag].Slot].Trouble = null;
    }

    /// <summary>A stop does not rely on an old confirmation, since the device may have been restarted unnoticed.</summary>
    public void ForgetSafeValues()
    {
        foreach (var (slot, safe) in places)
        {
            if (!double.IsNaN(safe))
            {
                records[slot].Held = double.NaN;
                outputs[slot].Confirmed = false;
            }
        }
    }

    private bool IsAtSafe(int tag) => outputs[places[tag].Slot] is { Enabled: true } output && output.Value == places[tag].Safe;

    // The last guard before the wire: an integer register would take NaN for zero.
    private bool MayWrite(int tag)
    {
        var slot = places[tag].Slot;
        return outputs[slot].Enabled && double.IsFinite(outputs[slot].Value) && (!records[slot].AwaitsReadBack || IsAtSafe(tag));
    }

    private bool DeviceHolds(int tag)
    {
        var value = outputs[places[tag].Slot].Value;
        var held = records[places[tag].Slot].Held;
        if (!onChange || double.IsNaN(held))
        {
            return value == held;
        }

        // A deadband must not leave a valve nearly shut, or nearly safe.
        var range = tags[tag].Range;
        var mustBeExact = value == places[tag].Safe || value <= range.Low || value >= range.High || tags[tag].Settings.IsSwitch;
        var deadband = mustBeExact || range == SignalSettings.NoRange ? 0 : deadbandShare * range.Span;
        return Math.Abs(value - held) <= deadband || tags[tag].Codec.OnTheWire(value) == tags[tag].Codec.OnTheWire(held);
    }
}

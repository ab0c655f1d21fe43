using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>
/// The traffic of the units at one address. They share one connection and are asked one request at a time. Only a request to a unit that
/// has stopped answering, a probe, may stay out while the others go on. No method waits.
/// </summary>
internal sealed class Link(Device[] devices, Pace pace)
{
    // After so many timeouts in a row, with no unit left that answers, the peer may have vanished without closing.
    private const int MostUnanswered = 2;

    private const long LookForSocketNs = 500_000;

    private readonly Turns turns = new(devices, pace);
    private readonly ushort[] values = new ushort[Pdu.MostBitsRead];
    private Device? asked, probed;
    private bool clockIsDue;
    private long scanBeganNs;
    private int unanswered;

    public Connection Connection { get; } = new(devices, pace);

    public bool ExpectsReply => asked is not null || probed is not null;

    /// <summary>Whether the scan should wait for this link.</summary>
    public bool IsBusy(long nowNs) => asked is not null || turns.AnyAnsweringHasWork || nowNs < ProbeAwaitedUntilNs();

    /// <summary>While it is busy: when <see cref="Advance"/> next has something to do, if no reply comes first.</summary>
    public long WakeNs(long nowNs) =>
        asked is not null ? asked.SentNs + asked.TimeoutNs
        : Connection.IsOpen && nowNs < Connection.QuietUntilNs ? Connection.QuietUntilNs
        : Math.Max(ProbeAwaitedUntilNs(), nowNs + LookForSocketNs);

    /// <summary>Takes in what happened since the last scan.</summary>
    public void BeginScan(long nowNs)
    {
        (scanBeganNs, clockIsDue) = (nowNs, pace.IsSpedUp);
        if (ExpectsReply)
        {
            Receive(nowNs);
        }

        Settle(nowNs);
        turns.BeginScan(nowNs);
    }

    public void BeginReads()
    {
        foreach (var device in devices)
        {
            device.BeginReads();
        }
    }

    /// <summary>Times requests out, and sends the next one.</summary>
    /// <param name="nowNs">The time.</param>
    /// <param name="mayProbe">Whether no plant of this scan will ask for anything more.</param>
    public void Advance(long nowNs, bool mayProbe)
    {
        Settle(nowNs);
        if (turns.SilentIsOverdue)
        {
            Probe(nowNs);
        }

        while (MaySend(nowNs) && turns.NextAnswering() is { } device)
        {
            Send(device, nowNs);
        }

        if (mayProbe)
        {
            Probe(nowNs);
        }
    }

    public void Receive(long nowNs)
    {
        if (!Connection.Channel.Receive())
        {
            Drop(ModbusStatus.NoConnection, nowNs);
            return;
        }

        var framing = Framing.Incomplete;
        while (Connection.IsOpen && (framing = Connection.Channel.Take(out var frame)) == Framing.Whole)
        {
            // Any other frame is a late or doubled reply to an earlier request.
            if (asked?.Request.IsAnsweredBy(frame) == true || probed?.Request.IsAnsweredBy(frame) == true)
            {
                Answer(asked?.Request.IsAnsweredBy(frame) == true ? asked : probed!, frame, nowNs);
            }
        }

        if (framing == Framing.Broken)
        {
            Drop(ModbusStatus.BadReply, nowNs);
        }
    }

    private static bool IsOverdue(Device? device, long nowNs) => device is not null && nowNs >= device.SentNs + device.TimeoutNs;

    /// <summary>
    /// Only a sped-up scan waits for a probe; else a thousand scans would pass while one is out. It waits as a real scan would until the
    /// device is lost, and from then on for a part of the timeout, so that a long outage does not take as long as a real one.
    /// </summary>
    private long ProbeAwaitedUntilNs() => pace.IsSpedUp && probed is not null
        ? Math.Max(scanBeganNs, probed.SentNs)
        + Math.Min(pace.ScanNs, probed.TimeoutNs / (probed.Health.Image.Fault == DeviceFault.None ? 1 : 8))
        : 0;

    private bool MaySend(long nowNs) => asked is null && Connection.IsOpen && nowNs >= Connection.QuietUntilNs;

    private void Probe(long nowNs)
    {
        if (probed is null && MaySend(nowNs) && turns.NextSilent(nowNs) is { } device)
        {
            Send(device, nowNs);
        }
    }

    private void Send(Device device, long nowNs)
    {
        if (clockIsDue)
        {
            device.Clock.Set(pace.PlantNs / 1000);
            clockIsDue = false;
        }

        if (!device.Prepare())
        {
            return;
        }

        (device.Answers ? ref asked : ref probed) = device;
        device.AskedNs = MonotonicClock.NowNs;
        var sent = Connection.Channel.Send(device.Request);

        // Not nowNs: time for which this thread was kept from running must not count against the device.
        device.SentNs = MonotonicClock.NowNs;
        Connection.QuietUntilNs = device.PauseNs > 0 ? device.SentNs + device.PauseNs : 0;
        if (!sent)
        {
            Drop(ModbusStatus.NoConnection, nowNs);
        }
    }

    private void Answer(Device device, ReadOnlySpan<byte> frame, long nowNs)
    {
        var result = device.Request.Check(frame, values);
        device.Health.Image.RoundTripNs = nowNs - device.AskedNs;
        Conclude(device, result, nowNs);
        if (result.Status == ModbusStatus.BadReply)
        {
            Abandon(nowNs);
            return;
        }

        unanswered = 0;
        Connection.Proven();
    }

    private void Settle(long nowNs)
    {
        if (IsOverdue(asked, nowNs) || IsOverdue(probed, nowNs))
        {
            // The reply may have lain there in time while this thread was busy.
            Receive(nowNs);
            Expire(asked, nowNs);
            Expire(probed, nowNs);
        }

        if (!Connection.IsOpen)
        {
            Connection.Reopen(nowNs);
        }
    }

    private void Expire(Device? device, long nowNs)
    {
        if (IsOverdue(device, nowNs))
        {
            Conclude(device!, new ModbusResult(ModbusStatus.NoReply), nowNs);
            if (Connection.Channel.MidFrame || ++unanswered >= MostUnanswered && !AnyAnswers())
            {
                Abandon(nowNs);
            }
        }
    }

    private void Conclude(Device device, ModbusResult result, long nowNs)
    {
        (device == asked ? ref asked : ref probed) = null;
        Connection.QuietUntilNs = device.PauseNs > 0 ? nowNs + device.PauseNs : Connection.QuietUntilNs;
        device.Conclude(result, values.AsSpan(0, device.Request.ReadQuantity));
    }

    /// <summary>The connection has failed, and it is not known whose fault that is.</summary>
    private void Drop(ModbusStatus status, long nowNs)
    {
        (asked ?? probed)?.Health.Strike(status);
        Abandon(nowNs);
    }

    private void Abandon(long nowNs)
    {
        asked?.Interrupt();
        probed?.Interrupt();
        (asked, probed, unanswered) = (null, null, 0);
        Connection.Drop(nowNs);
        Connection.Reopen(nowNs);
    }

    private bool AnyAnswers()
    {
        foreach (var device in devices)
        {
            if (device.Answers)
            {
                return true;
            }
        }

        return false;
    }
}

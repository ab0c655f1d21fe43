namespace MimoRuntime.Engine;

/// <summary>How the scan tells of what it did, since it may not log: a ring of constants that one other thread at a time empties.</summary>
internal sealed class Notices(int capacity)
{
    private readonly Notice[] ring = new Notice[capacity];
    private long written;
    private long read;

    /// <summary>The time of the current scan.</summary>
    public long NowUnixMs { get; set; }

    /// <summary>Scan thread only. A full ring drops the notice; the state that it told of is still in the status.</summary>
    public void Post(EventKind kind, string? plant, string? subject, string text, Alarm? alarm = null)
    {
        if (written - Volatile.Read(ref read) < ring.Length)
        {
            ring[written % ring.Length] = new Notice(NowUnixMs, kind, plant, subject, text, alarm);
            Volatile.Write(ref written, written + 1);
        }
    }

    public bool TryTake(out Notice notice)
    {
        var any = read < Volatile.Read(ref written);
        notice = any ? ring[read % ring.Length] : default;
        if (any)
        {
            Volatile.Write(ref read, read + 1);
        }

        return any;
    }
}

internal readonly record struct Notice(long UnixMs, EventKind Kind, string? Plant, string? Subject, string Text, Alarm? Alarm);

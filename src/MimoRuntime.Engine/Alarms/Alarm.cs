using System.Runtime.CompilerServices;

namespace MimoRuntime.Engine;

/// <summary>One alarm's state. The scan thread changes it; any thread may read it.</summary>
internal sealed class Alarm(Notices notices, string? plant, string source, AlarmKind kind, string detail)
{
    private string? id;
    private (string Detail, string Message)? described;

    public AlarmKind Kind => kind;

    public string? Plant => plant;

    public bool Active { get; private set; }

    public bool Acknowledged { get; private set; } = true;

    public long SinceUnixMs { get; private set; }

    /// <summary>What is wrong. The scan may swap it for another constant before it raises the alarm.</summary>
    public string Detail { get; set; } = detail;

    /// <summary>Whether an operator should see it: it is active, or was and nobody has acknowledged it.</summary>
    public bool Listed => Active || !Acknowledged;

    /// <summary>Not for the scan thread, since the first call allocates.</summary>
    public string Id => id ??= $"{source}:{RuntimeJson.Spell(kind)}";

    /// <summary>Not for the scan thread, since it allocates when the detail has changed.</summary>
    public string Message
    {
        get
        {
            lock (notices)
            {
                var now = Detail;
                return (described = described?.Detail == now ? described : (now, Describe(now))).Value.Message;
            }
        }
    }

    public string Describe(string text) => $"{source} {text}";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(bool active)
    {
        if (active != Active)
        {
            Change(active);
        }
    }

    /// <summary>For something that happened once: it stays listed until it is acknowledged.</summary>
    public void Pulse()
    {
        Set(true);
        Active = false;
    }

    public void Acknowledge() => Acknowledged = true;

    /// <summary>Before the scan starts: lists it again, since nobody had acknowledged it when the runtime stopped.</summary>
    /// <param name="sinceUnixMs">When it was raised.</param>
    /// <param name="earlierDetail">Used where the configuration gives it no text.</param>
    public void Recall(long sinceUnixMs, string earlierDetail) =>
        (SinceUnixMs, Acknowledged, Detail) = (sinceUnixMs, false, Detail.Length == 0 ? earlierDetail : Detail);

    private void Change(bool active)
    {
        if (active)
        {
            (SinceUnixMs, Acknowledged) = (notices.NowUnixMs, false);
        }

        Active = active;
        notices.Post(active ? EventKind.AlarmRaised : EventKind.AlarmCleared, plant, null, Detail, this);
    }
}

using System.Collections.Concurrent;

namespace MimoRuntime.Station.History;

/// <summary>The station's own events, which wait here until the recorder has stored them. Any thread may add.</summary>
internal sealed class AuditTrail(TimeProvider clock)
{
    // Bounds the memory that a disk which stays full can cost.
    private const int MostWaiting = 10_000;

    private readonly ConcurrentQueue<StoredEvent> waiting = new();

    public void Add(string kind, string? plant, string? subject, string text, string? actor)
    {
        if (waiting.Count < MostWaiting)
        {
            waiting.Enqueue(new StoredEvent(clock.GetUtcNow(), kind, plant, subject, text, actor));
        }
    }

    /// <summary>Hands over what waits, and forgets it only if <paramref name="store"/> returns.</summary>
    public void Flush(Action<IReadOnlyList<StoredEvent>> store)
    {
        var events = waiting.ToArray();
        store(events);
        foreach (var _ in events)
        {
            waiting.TryDequeue(out var _);
        }
    }
}

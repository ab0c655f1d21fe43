using MimoRuntime.Station.Storage;

namespace MimoRuntime.Station.History;

/// <summary>An entry of the audit trail.</summary>
/// <param name="Time">When it happened.</param>
/// <param name="Kind">One of the engine's kinds of event, or <c>user</c>, <c>tuning</c>, <c>simulator</c> or <c>history</c>.</param>
/// <param name="Plant">The plant, if it concerns one.</param>
/// <param name="Subject">The tag, alarm, user or tuning session, if it concerns one.</param>
/// <param name="Text">What happened.</param>
/// <param name="Actor">Who asked for it, and by which way; null for what the runtime did by itself.</param>
internal sealed record StoredEvent(DateTimeOffset Time, string Kind, string? Plant, string? Subject, string Text, string? Actor)
{
    /// <summary>Grows with each entry.</summary>
    public long Id { get; init; }

    /// <summary>Its place on the plant's trend, if it has one.</summary>
    public long? ClockMs { get; init; }

    /// <param name="database">The history.</param>
    /// <param name="condition">SQL from after the word WHERE.</param>
    /// <param name="arguments">Its arguments.</param>
    public static IEnumerable<StoredEvent> Where(Database database, string condition, params object?[] arguments) => database.Rows(
        row => new StoredEvent(
            DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(0)), row.GetString(1), row[2] as string, row[3] as string,
            row.GetString(4), row[5] as string)
        {
            Id = row.GetInt64(6),
            ClockMs = row[7] as long?,
        },
        $"SELECT wall, kind, plant, subject, text, actor, id, clock FROM events WHERE {condition}",
        arguments);

    public void AddTo(Database database) => database.Run(
        "INSERT INTO events (clock, wall, kind, plant, subject, text, actor) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
        ClockMs, Time.ToUnixTimeMilliseconds(), Kind, Plant, Subject, Text, Actor);
}

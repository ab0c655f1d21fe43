using MimoRuntime.Configuration;
using MimoRuntime.Station.Storage;

namespace MimoRuntime.Station.History;

/// <summary>Drops the oldest history, by age and by size. SQLite reuses the freed pages, so the file stops growing.</summary>
internal sealed class Retention(HistorySettings settings, Database database)
{
    // Small transactions need little room on a full disk, and a bounded pass never holds recording up for long.
    private const int SliceRows = 1000, SlicesPerPass = 200;

    // At about 200 bytes each, the audit trail takes at most a fifth of the size. Below that it outlives samples that size pushes out.
    private const int EventsPerMegabyte = 1000;

    public long UsedBytes =>
        (database.Number("PRAGMA page_count") - database.Number("PRAGMA freelist_count")) * database.Number("PRAGMA page_size") ?? 0;

    public void Enforce(DateTimeOffset now)
    {
        var oldestWall = now.ToUnixTimeMilliseconds() - (long)settings.KeepFor.TotalMilliseconds;
        database.Run("DELETE FROM events WHERE wall < ?1", oldestWall);
        database.Run("DELETE FROM events WHERE id <= (SELECT max(id) FROM events) - ?1", settings.MaxMegabytes * (double)EventsPerMegabyte);
        var slices = 0;
        foreach (var series in database.Rows(row => row.GetInt64(0), "SELECT id FROM series").ToArray())
        {
            while (slices < SlicesPerPass && DropSlice(series, oldestWall))
            {
                slices++;
            }
        }

        while (slices++ < SlicesPerPass && UsedBytes / 1e6 > settings.MaxMegabytes && SeriesWithOldestSample() is { } series)
        {
            DropSlice(series, long.MaxValue);
        }
    }

    private long? SeriesWithOldestSample() => database.Number(
        """
        SELECT id FROM (SELECT id, (SELECT min(clock) FROM samples WHERE series = series.id) AS oldest FROM series)
        WHERE oldest IS NOT NULL ORDER BY oldest LIMIT 1
        """);

    /// <summary>Drops the first samples, as far as they are older than <paramref name="oldestWall"/>; true if a whole slice went.</summary>
    private bool DropSlice(long series, long oldestWall)
    {
        var clocks = database.Rows(
                row => (Clock: row.GetInt64(0), Wall: row.GetInt64(1)),
                "SELECT clock, wall FROM samples WHERE series = ?1 ORDER BY clock LIMIT ?2",
                series, SliceRows)
            .TakeWhile(sample => sample.Wall < oldestWall)
            .ToArray();
        if (clocks.Length > 0)
        {
            database.Atomically(() => DropUpTo(series, clocks[^1].Clock));
        }

        return clocks.Length == SliceRows;
    }

    private void DropUpTo(long series, long clock)
    {
        database.Run("DELETE FROM samples WHERE series = ?1 AND clock <= ?2", series, clock);
        var next = database.Number("SELECT min(clock) FROM samples WHERE series = ?1", series) ?? long.MaxValue;
        foreach (var width in HistoryFile.RollupWidths)
        {
            database.Run("DELETE FROM rollups WHERE series = ?1 AND width = ?2 AND start <= ?3", series, width, next - width);
        }
    }
}

using System.Runtime.InteropServices;
using System.Text.Json;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Station.Storage;

namespace MimoRuntime.Station.History;

/// <summary>A stretch of a plant's history with one set of tags. It finds today's tags among them by name.</summary>
internal sealed class TagSeries
{
    // For each of today's values, its place in the stored ones, or -1.
    private readonly int[] places;

    private TagSeries(long id, TagNames today, string[] measurements, string[] actuators)
    {
        Id = id;
        var loops = today.Measurements.Select(name => Array.IndexOf(measurements, name)).ToArray();
        var outputs = today.Actuators.Select(name => Array.IndexOf(actuators, name));
        int Shift(int place, int group) => place < 0 ? place : place + group * measurements.Length;
        places = [.. loops, .. loops.Select(place => Shift(place, 1)), .. outputs.Select(place => Shift(place, 2))];
        IsCurrent = measurements.Length == loops.Length && places.SequenceEqual(Enumerable.Range(0, places.Length));
    }

    public long Id { get; }

    /// <summary>Whether its tags are today's, in today's order.</summary>
    public bool IsCurrent { get; }

    /// <summary>Oldest first. They do not overlap in time.</summary>
    public static TagSeries[] Of(Database database, PlantSettings plant) =>
        Of(database, plant.Name, new TagNames(plant.Measurements.Select(tag => tag.Name), plant.Actuators.Select(tag => tag.Name)));

    /// <summary>
    /// The id of the series that takes the plant's new samples. The names are the engine's own: a station that is started again reads the
    /// configuration anew, and somebody may have edited it since.
    /// </summary>
    public static long Continue(Database database, string plant, PlantStatus status) =>
        Of(database, plant, new TagNames(status.Measurements.Keys, status.Actuators.Keys)) is [.., { IsCurrent: true } last]
            ? last.Id
            : database.Number(
                "INSERT INTO series (plant, measurements, actuators) VALUES (?1, ?2, ?3) RETURNING id",
                plant,
                JsonSerializer.Serialize(status.Measurements.Keys),
                JsonSerializer.Serialize(status.Actuators.Keys))!.Value;

    public static byte[] Encode(ReadOnlySpan<double> values) => MemoryMarshal.AsBytes(values).ToArray();

    /// <summary>Today's values from stored ones.</summary>
    public double[] Decode(ReadOnlySpan<byte> data)
    {
        var stored = MemoryMarshal.Cast<byte, double>(data);
        var values = new double[places.Length];
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = places[k] < 0 ? double.NaN : stored[places[k]];
        }

        return values;
    }

    public long DecodeStates(long stored) => IsCurrent
        ? stored
        : places.Take(places.Length / 3).Select((place, loop) => place < 0 ? 0 : (stored >> 4 * place & 15) << 4 * loop).Sum();

    private static TagSeries[] Of(Database database, string plant, TagNames today) => [.. database.Rows(
        row => new TagSeries(row.GetInt64(0), today, Names(row.GetString(1)), Names(row.GetString(2))),
        "SELECT id, measurements, actuators FROM series WHERE plant = ?1 ORDER BY id",
        plant)];

    private static string[] Names(string json) => JsonSerializer.Deserialize<string[]>(json)!;

    private sealed record TagNames(IEnumerable<string> Measurements, IEnumerable<string> Actuators);
}

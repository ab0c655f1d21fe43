using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// Gives a scan its sample rings. On a reload, a ring whose rows still mean the same goes on as it is. Any other is replaced by one that
/// carries on its numbers, so that a reader never takes a new row for one that it has seen.
/// </summary>
/// <param name="predecessor">On a reload, the rings of the scan before.</param>
/// <param name="mostRows">No ring holds more.</param>
internal sealed class SampleRings(SampleRings? predecessor, int mostRows)
{
    private readonly Dictionary<string, (string Layout, SampleRing Ring)> earlier = predecessor?.rings ?? [];
    private readonly Dictionary<string, (string Layout, SampleRing Ring)> rings = [];
    private readonly List<(SampleRing Old, SampleRing New)> replaced = [];

    public SampleRing For(PlantSettings plant, int plants, bool spedUp) => Get(
        plant.Name,
        $"{PlantLayout.Of(plant)}; {string.Join(", ", plant.Loads.Select(load => load.Name))}",
        () => new SampleRing(
            plant.Size, plant.Loads.Count, Math.Min(mostRows, SampleRing.CapacityFor(plant.Size, plant.Loads.Count, plants, spedUp))));

    public SampleRing For(IReadOnlyList<SignalSettings> signals, bool spedUp) => Get(
        SampleBatch.OfSignals, string.Join(", ", signals.Select(signal => signal.Name)), () =>
            SampleRing.ForSignals(signals.Count, spedUp, mostRows));

    /// <summary>On the scan thread, after the predecessor's last scan.</summary>
    public void TakeOver()
    {
        foreach (var (old, fresh) in replaced)
        {
            fresh.StartAt(old.Next);
        }

        replaced.Clear();
    }

    private SampleRing Get(string name, string layout, Func<SampleRing> build)
    {
        var isKnown = earlier.TryGetValue(name, out var old);
        var ring = isKnown && old.Layout == layout ? old.Ring : build();
        if (isKnown && ring != old.Ring)
        {
            replaced.Add((old.Ring, ring));
        }

        rings[name] = (layout, ring);
        return ring;
    }
}

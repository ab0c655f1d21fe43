using System.Text.Json;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>Keeps the scan's snapshot on the disk. Saving allocates next to nothing. One thread at a time.</summary>
internal sealed class StateStore(ScanCycle first, double speed) : IDisposable
{
    private const int Format = 2;

    // All plants' long states together, so that a flash disk is spared. A plant with more loses only the moves that were under way.
    private const int BlockNumbers = 32_768, LeastBlockNumbers = 256;

    // A clock may be corrected by this much without anybody having set it back.
    private static readonly TimeSpan ClockSlack = TimeSpan.FromMinutes(1);

    private readonly TwoCopyFile file = new(first.Settings.DataFolder, "state", Format);
    private readonly Snapshot snapshot =
        new() { LongestBlock = Math.Max(LeastBlockNumbers, BlockNumbers / Math.Max(1, first.Plants.Length)) };
    private ScanCycle cycle = first;

    public IReadOnlyList<string> Damaged => file.Damaged;

    /// <summary>
    /// Gives the scan its state, after its controllers and before it starts. Returns what kind of start this is, and then what could not
    /// be taken up as it was.
    /// </summary>
    public (string Start, IEnumerable<string> Remarks) Restore(DateTimeOffset now)
    {
        using var stored = file.Read<JsonDocument>();
        if (stored is null)
        {
            return (Damaged.Count > 0 ? StartInManual() : "Cold start: there is no retained state.", []);
        }

        var root = stored.RootElement;
        var loaded = new Snapshot();
        if (root.GetProperty("format").GetInt32() == 1)
        {
            StateFormat1.Read(root, cycle.Settings, loaded);
        }
        else
        {
            SnapshotJson.Read(root.GetProperty("snapshot"), loaded);
            cycle.RepeatedWrites.Read(root.GetProperty("repeatedWrites"));
        }

        var saved = root.GetProperty("saved").GetDateTimeOffset();
        var loader =
            new SnapshotLoader(loaded) { Freshness = FreshnessAt(now - saved), AgeSeconds = (now - saved).Duration().TotalSeconds * speed };
        cycle.Load(loader);
        return (Describe(loader.Freshness, saved), [.. cycle.Plants.SelectMany(Remarks)]);
    }

    /// <summary>From now on retains this scan.</summary>
    public void Adopt(ScanCycle next) => cycle = next;

    public void Save(DateTimeOffset now)
    {
        cycle.Save(snapshot);
        var json = file.Begin();
        json.WriteString("saved", now);
        json.WriteStartObject("snapshot");
        SnapshotJson.Write(json, snapshot);
        json.WriteEndObject();
        json.WritePropertyName("repeatedWrites");
        cycle.RepeatedWrites.Write(json);
        file.Commit();
    }

    public void Dispose() => file.Dispose();

    private static IEnumerable<string> Remarks(PlantScan plant)
    {
        foreach (var loop in plant.Loops)
        {
            if (!double.IsNaN(loop.Setpoints.Retained) && loop.Setpoints.Retained != loop.Setpoint)
            {
                yield return $"The setpoint of {plant.Settings.Name}.{loop.Settings.Name} is now {loop.Setpoint}, since "
                    + $"{loop.Setpoints.Retained} lies outside its new range.";
            }

            var actuator = loop.Actuator;
            if (!double.IsNaN(actuator.Retained) && !actuator.Settings.Range.Contains(actuator.Retained))
            {
                yield return $"{plant.Settings.Name}.{actuator.Settings.Name} was at {actuator.Retained:G7}, "
                    + "and must move into its new range.";
            }
        }

        if (Array.Exists(plant.Loops, loop => loop.State == LoopState.Tripped))
        {
            yield return $"{plant.Settings.Name} is still tripped. Its outputs stay safe until somebody chooses auto or sets them.";
        }
    }

    // Nobody can tell whether the lost state held a trip.
    private string StartInManual()
    {
        foreach (var loop in cycle.Plants.SelectMany(plant => plant.Loops))
        {
            loop.Choose(Mode.Manual);
        }

        return "Cold start, in manual: the retained state is damaged.";
    }

    private Freshness FreshnessAt(TimeSpan age)
    {
        if (age < -ClockSlack)
        {
            return Freshness.Undated;
        }

        if (age > cycle.Settings.RetainFor)
        {
            return Freshness.Expired;
        }

        var plantSeconds = age.Duration().TotalSeconds * speed;
        var scanSeconds = cycle.Settings.Scan.TotalSeconds;
        if (plantSeconds <= scanSeconds)
        {
            return Freshness.Unbroken;
        }

        return plantSeconds <= Math.Max(60, 10 * scanSeconds) ? Freshness.Recent : Freshness.Warm;
    }

    private string Describe(Freshness freshness, DateTimeOffset saved)
    {
        if (freshness == Freshness.Expired)
        {
            return $"Cold start: the retained state is from {saved:u}, more than \"retain-for\" from now.";
        }

        var cold = cycle.Plants.Where(plant => !plant.WasRestored).Select(plant => plant.Settings.Name).ToList();
        if (cold.Count > 0)
        {
            return cold.Count == cycle.Plants.Length
                ? "Cold start: the retained state is from a different plant layout."
                : $"Warm start, but a cold start for {string.Join(", ", cold)}: the plant layout is different.";
        }

        return freshness == Freshness.Undated
            ? $"Warm start from the state of {saved:u}. The clock has been set back since, so only plants with \"start: auto\" resume auto."
            : $"Warm start from the state of {saved:u}.";
    }
}

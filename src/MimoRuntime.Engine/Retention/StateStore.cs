using System.Runtime.InteropServices;
using System.Text.Json;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// Retains setpoints, modes, actuators, the controllers' states and unacknowledged alarms. Saving allocates next to nothing. One thread at
/// a time.
/// </summary>
internal sealed class StateStore(ScanCycle cycle, double speed) : IDisposable
{
    private const int Format = 1;

    // All plants' controller states together. A plant with more does without, and loses only the moves that were under way.
    private const int TransientNumbers = 32_768;

    private readonly TwoCopyFile file = new(cycle.Settings.DataFolder, "state", Format);
    private readonly string[] layouts = [.. cycle.Settings.Plants.Select(PlantLayout.Of)];
    private readonly double[] transient = new double[TransientNumbers / cycle.Plants.Length];
    private readonly (InstalledController? Controller, string Stamp)[] stamps = new (InstalledController?, string)[cycle.Plants.Length];

    public IReadOnlyList<string> Damaged => file.Damaged;

    /// <summary>What <see cref="Restore(DateTimeOffset)"/> could not take up as it was.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>
    /// Gives the plants their state, after their controllers and before the scan starts. Returns what kind of start this is.
    /// </summary>
    public string Restore(DateTimeOffset now)
    {
        if (file.Read<StoredState>() is not { } stored)
        {
            return Damaged.Count > 0 ? "Cold start: the retained state is damaged." : "Cold start: there is no retained state.";
        }

        // A clock that was set back leaves the age unknown, unless it is only by a little.
        var age = now - stored.Saved;
        if (age.Duration() > cycle.Settings.RetainFor)
        {
            return $"Cold start: the retained state is from {stored.Saved:u}, more than \"retain-for\" from now.";
        }

        var recent = age.Duration().TotalSeconds * speed <= Math.Max(60, 10 * cycle.Settings.Scan.TotalSeconds);
        var cold = new List<string>();
        for (var i = 0; i < layouts.Length; i++)
        {
            var plant = cycle.Plants[i];
            if (stored.Plants.GetValueOrDefault(plant.Settings.Name) is { } own && own.Layout == layouts[i])
            {
                Restore(plant, own, takeTransient: recent && own.Controller == Stamp(i, plant.Controller));
            }
            else
            {
                cold.Add(plant.Settings.Name);
            }
        }

        foreach (var (alarm, kept) in cycle.Alarms.Join(stored.Alarms ?? [], alarm => alarm.Id, kept => kept.Id, ValueTuple.Create))
        {
            alarm.Recall(kept.SinceUnixMs, kept.Detail);
        }

        return cold.Count == layouts.Length ? "Cold start: the retained state is from a different plant layout."
            : cold.Count > 0 ? $"Warm start, but a cold start for {string.Join(", ", cold)}: the plant layout is different."
            : $"Warm start from the state of {stored.Saved:u}.";
    }

    public void Save(DateTimeOffset now)
    {
        var json = file.Begin();
        json.WriteString("saved", now);
        json.WriteStartObject("plants");
        for (var i = 0; i < layouts.Length; i++)
        {
            Write(json, i);
        }

        json.WriteEndObject();
        json.WriteStartArray("alarms");
        foreach (var alarm in cycle.Alarms)
        {
            if (!alarm.Acknowledged)
            {
                json.WriteStartObject();
                json.WriteString("id", alarm.Id);
                json.WriteNumber("sinceUnixMs", alarm.SinceUnixMs);
                json.WriteString("detail", alarm.Detail);
                json.WriteEndObject();
            }
        }

        json.WriteEndArray();
        file.Commit();
    }

    public void Dispose() => file.Dispose();

    private void Restore(PlantScan plant, StoredPlant stored, bool takeTransient)
    {
        for (var i = 0; i < plant.Loops.Length; i++)
        {
            var (loop, own) = (plant.Loops[i], stored.Loops[i]);
            loop.Setpoint = plant.Settings.Measurements[i].Range.Clamp(own.Setpoint);
            if (loop.Setpoint != own.Setpoint)
            {
                Remarks.Add($"The setpoint of {plant.Settings.Name}.{plant.Settings.Measurements[i].Name} is now {loop.Setpoint}, since "
                    + $"{own.Setpoint} lies outside its new range.");
            }

            if (own.Actuator is { } value && plant.Settings.Actuators[i] is var actuator && !actuator.Range.Contains(value))
            {
                Remarks.Add($"{plant.Settings.Name}.{actuator.Name} was at {value:G7}, and must move into its new range.");
            }

            loop.Choose(own.Mode);
            loop.Actuator.Fallback = own.Actuator ?? loop.Actuator.Fallback;
            loop.Actuator.Resting = own.MovingTo ?? double.NaN;
        }

        if (takeTransient && stored.Transient?.Length == plant.Controller?.Block.StateLength * sizeof(double)
            && stored.Transient is { } bytes)
        {
            plant.Transient = new RetainedTransient(
                MemoryMarshal.Cast<byte, double>(bytes.AsSpan()).ToArray(), [.. stored.Loops.Select(loop => loop.Actuator ?? double.NaN)]);
        }
    }

    private void Write(Utf8JsonWriter json, int index)
    {
        var plant = cycle.Plants[index];
        Span<(double Setpoint, Mode Mode, double Actuator, double MovingTo)> loops =
            stackalloc (double, Mode, double, double)[plant.Loops.Length];
        InstalledController? controller;
        int mark, length, tries = 0;
        bool consistent;
        do
        {
            mark = plant.Changes.Mark();
            for (var i = 0; i < loops.Length; i++)
            {
                var (loop, actuator) = (plant.Loops[i], plant.Loops[i].Actuator);
                var underWay = loop.Target == Mode.Manual && actuator.Resting != actuator.Value;
                loops[i] = (loop.Setpoint, loop.Target, actuator.Ready ? actuator.Value : actuator.Fallback,
                    underWay ? actuator.Resting : double.NaN);
            }

            controller = plant.Controller;
            length = controller?.Block is { Running: not 0 } block && block.StateLength <= transient.Length ? block.StateLength : 0;
            if (length > 0)
            {
                controller!.Block.Save(transient);
            }
        }
        while (!(consistent = plant.Changes.UnchangedSince(mark)) && ++tries < ChangeCounter.Tries);

        json.WriteStartObject(plant.Settings.Name);
        json.WriteString("layout", layouts[index]);
        json.WriteStartArray("loops");
        foreach (var loop in loops)
        {
            json.WriteStartObject();
            json.WriteNumber("setpoint", loop.Setpoint);
            json.WriteString("mode", loop.Mode == Mode.Auto ? "auto" : "manual");
            json.WriteNumberOrNull("actuator", loop.Actuator);
            json.WriteNumberOrNull("movingTo", loop.MovingTo);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        if (consistent && length > 0)
        {
            json.WriteString("controller", Stamp(index, controller));
            json.WriteBase64String("transient", MemoryMarshal.AsBytes(transient.AsSpan(0, length)));
        }

        json.WriteEndObject();
    }

    /// <summary>Tells the sampled controller that a state belongs to from any other.</summary>
    private string Stamp(int plant, InstalledController? controller)
    {
        if (stamps[plant].Stamp is null || stamps[plant].Controller != controller)
        {
            var description = JsonSerializer.SerializeToUtf8Bytes(controller?.Plan.Controller, RuntimeJson.Exact);
            stamps[plant] = (controller, $"{TwoCopyFile.Checksum(description):x8} at {cycle.Settings.Scan.TotalSeconds} s");
        }

        return stamps[plant].Stamp;
    }

    private sealed record StoredState(DateTimeOffset Saved, Dictionary<string, StoredPlant> Plants, StoredAlarm[]? Alarms = null);

    private sealed record StoredAlarm(string Id, long SinceUnixMs, string Detail);

    private sealed record StoredPlant(string Layout, StoredLoop[] Loops, string? Controller, byte[]? Transient);

    /// <param name="Setpoint">As last set.</param>
    /// <param name="Mode">The target mode.</param>
    /// <param name="Actuator">Used where the device cannot be read back.</param>
    /// <param name="MovingTo">Where an actuator in manual had been sent and had not yet arrived.</param>
    private sealed record StoredLoop(double Setpoint, Mode Mode, double? Actuator, double? MovingTo);
}

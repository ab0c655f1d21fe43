using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>What the parts of one plant share.</summary>
internal sealed class PlantContext(RuntimeSettings runtime, PlantSettings plant, Notices notices)
{
    public PlantSettings Settings => plant;

    public double ScanSeconds => runtime.Scan.TotalSeconds;

    public Notices Notices => notices;

    public List<Alarm> Alarms { get; } = [];

    /// <summary>How long a loop holds on a bad measurement before it goes to safe, in seconds.</summary>
    public double HoldFor => plant.HoldFor?.TotalSeconds ?? Math.Max(60, 30 * ScanSeconds);

    /// <summary>The age, in seconds, at which a reading is bad: one timeout, and time for the next request to be answered.</summary>
    public double StaleAfter(TagSettings? tag) =>
        3 * ScanSeconds + (runtime.Devices.FirstOrDefault(device => device.Name == tag?.Device)?.Timeout.TotalSeconds ?? 0);

    /// <param name="name">A measurement or actuator, or null for the plant itself.</param>
    /// <param name="kind">The kind.</param>
    /// <param name="detail">The rest of a sentence that starts with the source's name.</param>
    public Alarm NewAlarm(string? name, AlarmKind kind, string detail)
    {
        Alarms.Add(new Alarm(notices, plant.Name, name is null ? plant.Name : $"{plant.Name}.{name}", kind, detail));
        return Alarms[^1];
    }

    public void Tell(EventKind kind, string? subject, string text) => notices.Post(kind, plant.Name, subject, text);
}

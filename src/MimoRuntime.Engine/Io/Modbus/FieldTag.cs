using MimoRuntime.Configuration;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

internal enum TagRole
{
    Measurement,
    Interlock,
    Actuator,
    Heartbeat,
}

/// <summary>A configured tag, and its place in the I/O image.</summary>
/// <param name="Name">As users write it: <c>column.xD</c>.</param>
/// <param name="Role">What it is for.</param>
/// <param name="Plant">The plant's number; -1 for the heartbeat.</param>
/// <param name="Loop">The number of the measurement or actuator.</param>
/// <param name="Settings">Where it lives.</param>
/// <param name="Range">Its engineering range.</param>
/// <param name="Unit">Its engineering unit.</param>
internal sealed record FieldTag(string Name, TagRole Role, int Plant, int Loop, TagSettings Settings, Interval Range, string Unit)
{
    private static readonly Interval Switch = new(0, 1);

    public TagCodec Codec { get; } = new(Settings, Range);

    public ModbusTable Table => Settings.Table switch
    {
        Configuration.Table.Coil => ModbusTable.Coils,
        Configuration.Table.Discrete => ModbusTable.DiscreteInputs,
        Configuration.Table.Input => ModbusTable.InputRegisters,
        _ => ModbusTable.HoldingRegisters,
    };

    public int Address { get; } = Settings.Address;

    /// <summary>The first address after it.</summary>
    public int End { get; } = Settings.Address + Settings.Width;

    public bool IsInput => Role is TagRole.Measurement or TagRole.Interlock;

    /// <summary>Every tag, in the configuration's order.</summary>
    public static IReadOnlyList<FieldTag> All(RuntimeSettings settings)
    {
        var tags = new List<FieldTag>();
        void Add(string name, TagRole role, int plant, int loop, TagSettings? io, Interval range, string unit = "")
        {
            if (io is not null)
            {
                tags.Add(new FieldTag(name, role, plant, loop, io, range, unit));
            }
        }

        foreach (var (number, plant) in settings.Plants.Index())
        {
            foreach (var (loop, m) in plant.Measurements.Index())
            {
                Add($"{plant.Name}.{m.Name}", TagRole.Measurement, number, loop, m.Io, m.Range, m.Unit);
            }

            foreach (var (loop, a) in plant.Actuators.Index())
            {
                Add($"{plant.Name}.{a.Name}", TagRole.Actuator, number, loop, a.Io, a.Range, a.Unit);
            }

            Add($"{plant.Name}.interlock", TagRole.Interlock, number, 0, plant.Interlock?.Io, Switch);
        }

        Add("heartbeat", TagRole.Heartbeat, -1, 0, settings.Heartbeat, Switch);
        return tags;
    }
}

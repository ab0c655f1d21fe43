using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>Something in a configuration that a scenario can name.</summary>
/// <param name="Name">A device, a plant, or <c>plant.name</c>.</param>
/// <param name="Kind">Which of them it is.</param>
/// <param name="Owner">The index of the device or plant.</param>
/// <param name="Loop">The index of the measurement or actuator.</param>
internal sealed record Target(string Name, Targets Kind, int Owner, int Loop = 0)
{
    public static IEnumerable<Target> All(RuntimeSettings settings) =>
    [
        .. settings.Devices.Select((device, d) => new Target(device.Name, Targets.Device, d)),
        .. settings.Plants.SelectMany(IEnumerable<Target> (plant, p) =>
        [
            new Target(plant.Name, Targets.Plant, p),
            .. plant.Measurements.Select((m, i) => new Target($"{plant.Name}.{m.Name}", Targets.Measurement, p, i)),
            .. plant.Actuators.Select((a, i) => new Target($"{plant.Name}.{a.Name}", Targets.Actuator, p, i)),
        ]),
    ];

    /// <exception cref="BadInputException">There is none of these kinds; the message starts with <paramref name="place"/>.</exception>
    public static Target Find(RuntimeSettings settings, string name, Targets kinds, string place)
    {
        var fitting = All(settings).Where(target => kinds.HasFlag(target.Kind)).ToList();
        return fitting.Find(target => target.Name == name) ?? throw new BadInputException(
            $"{place}there is no {Spell(kinds)} {Spelling.Quote(name)}. {Spelling.Suggest(name, fitting.Select(target => target.Name))}");
    }

    public static string Spell(Targets kinds) =>
        kinds == Targets.Any ? "target" : kinds.ToString().ToLowerInvariant().Replace(", ", " or ");
}

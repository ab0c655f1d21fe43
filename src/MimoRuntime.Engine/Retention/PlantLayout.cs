using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

internal static class PlantLayout
{
    /// <summary>What retained numbers mean: each loop's names and units, in order. State with another layout is not taken up.</summary>
    public static string Of(PlantSettings plant) =>
        string.Join("; ", plant.Measurements.Zip(plant.Actuators, (m, a) => $"{m.Name} [{m.Unit}] by {a.Name} [{a.Unit}]"));
}

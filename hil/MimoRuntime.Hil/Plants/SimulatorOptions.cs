using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>How to simulate a configuration. What is set here wins over the scenario, and the scenario over the configuration.</summary>
internal sealed record SimulatorOptions
{
    /// <summary>What every plant really does.</summary>
    public Truth? Truth { get; init; }

    /// <summary>What single plants really do, by name.</summary>
    public IReadOnlyDictionary<string, Truth> Truths { get; init; } = new Dictionary<string, Truth>();

    /// <summary>The standard deviation of white noise on every measurement, in its engineering unit.</summary>
    public double? Noise { get; init; }

    public int? Seed { get; init; }

    public Scenario? Scenario { get; init; }

    public Truth TruthOf(PlantSettings plant) =>
        Truths.GetValueOrDefault(plant.Name) ?? Truth ?? Scenario?.Truths.GetValueOrDefault(plant.Name)
        ?? plant.Model ?? throw new BadInputException(
            $"The plant \"{plant.Name}\" has no model to simulate. Give one with --truth FILE, or add \"model\" to the configuration.");
}

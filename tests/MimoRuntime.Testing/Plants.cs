using System.Text.RegularExpressions;
using MimoRuntime.Models;

namespace MimoRuntime.Testing;

/// <summary>The shipped models, for tests below the layer that reads YAML.</summary>
public static class Plants
{
    public static PlantModel WoodBerry => Shipped("wood-berry");

    /// <summary>The controller of Tsay's first example, with the common dead time removed from its decoupler.</summary>
    public static DiagonalController TsayController => new(
        TimeUnit.Minute,
        [new PiLeadLoop(3.013, 0.172, 4.08, 0.0408), new PiLeadLoop(3.013, 0.172, 4.08, 0.0408)],
        MatrixIn(File.ReadAllLines(Repository.PathOf("config/controllers/wood-berry.yaml"))));

    public static PlantModel Shipped(string name)
    {
        var lines = File.ReadAllLines(Repository.PathOf($"config/models/{name}.yaml"));
        string Value(string key) => lines.Single(line => line.StartsWith(key + ":", StringComparison.Ordinal))[(key.Length + 1)..];
        string[] Names(string key) => Value(key).Trim(' ', '[', ']').Split(", ");
        return new PlantModel(TimeUnits.Find(Value("time-unit")).Value, Names("inputs"), Names("outputs"), MatrixIn(lines));
    }

    private static TransferMatrix MatrixIn(string[] lines) => TransferMatrix.Parse([.. lines
        .Where(line => line.StartsWith("  - [\"", StringComparison.Ordinal))
        .Select(line => Regex.Matches(line, "\"([^\"]*)\"").Select(match => match.Groups[1].Value).ToArray())]);
}

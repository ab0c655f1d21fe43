using MimoRuntime.Configuration;

namespace MimoRuntime.Hil.Tests;

/// <summary>Simulators for tests.</summary>
internal static class Bench
{
    public static RuntimeSettings Shipped(string name) => ConfigurationFile.Read(Repository.PathOf($"config/{name}.yaml"));

    public static Scenario Scenario(string lines) => ScenarioFile.Format.Parse($"format: 1\n{lines}", Repository.PathOf("config/s.yaml"));

    /// <summary>The Wood-Berry column, in steps of one second.</summary>
    public static Simulator Column(string scenario = "") =>
        new(Shipped("wood-berry"), new SimulatorOptions { Scenario = Scenario(scenario) }, TimeSpan.FromSeconds(1));
}

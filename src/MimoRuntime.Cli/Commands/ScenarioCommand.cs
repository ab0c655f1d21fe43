using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Simulation;

namespace MimoRuntime.Cli;

internal sealed class ScenarioCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo scenario config/wood-berry.yaml config/scenarios/sensor-loss.yaml"];

    public Command Define(Terminal terminal)
    {
        var config = Terminal.ConfigArgument();
        var scenario = new Argument<string>("SCENARIO") { Description = "The scenario file." };
        var json = Terminal.JsonOption();
        var flags = new SimulatorFlags();
        var command = new Command("scenario", "Play a scenario to engine and simulator together, and check its expectations.")
        {
            config, scenario, json,
        };
        flags.AddTo(command);
        command.SetAction((parsed, cancel) => Task.Run(
            () =>
            {
                var settings = ConfigurationFile.Read(parsed.GetRequiredValue(config));
                var verdicts = ScenarioRun.Play(
                    settings, flags.Read(parsed, parsed.GetRequiredValue(scenario)), terminal.Error.WriteLine, cancel);
                return SimulatorFlags.Report(verdicts, terminal, parsed.GetValue(json));
            },
            cancel));
        return command;
    }
}

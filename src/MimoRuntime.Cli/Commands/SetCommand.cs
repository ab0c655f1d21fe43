using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class SetCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples =>
        ["mimo set plant.yaml column.xD 96.5", "mimo set plant.yaml column.steam 1.8", "mimo set plant.yaml blend 1.2"];

    public Command Define(Terminal terminal)
    {
        var (config, json) = (Terminal.ConfigArgument(), Terminal.JsonOption());
        var target = new Argument<string>("PLANT.NAME")
        {
            Description = "A measurement, an actuator whose loop is in manual, or just the name of an operator's signal.",
        };
        var value = new Argument<string>("VALUE") { Description = "In engineering units." };
        var command =
            new Command("set", "Change a setpoint, an actuator in manual, or an operator's signal.") { config, target, value, json };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(config);
            var (first, name) = RunningPlant.Split(parsed.GetRequiredValue(target));
            if (name is null)
            {
                var settings = RunningConfiguration.Read(path, terminal);
                ChangeSignal(settings, first, parsed.GetRequiredValue(value), terminal, parsed.GetValue(json));
                return;
            }

            var change = new SetValue(first, name, Numbers.Parse(parsed.GetRequiredValue(value)));
            RunningPlant.Execute(path, change, terminal, parsed.GetValue(json));
        });
        return command;
    }

    private static void ChangeSignal(RuntimeSettings settings, string name, string value, Terminal terminal, bool json)
    {
        if (settings.Plants.FirstOrDefault(plant => plant.Name == name || settings.Signals.Count == 0) is { } example)
        {
            throw new BadInputException($"\"{name}\" needs both a plant and a name, as in {example.Name}.{example.Measurements[0].Name}.");
        }

        RunningPlant.Execute(settings, new SetSignal(name, Numbers.Parse(value)), terminal, json);
    }
}

using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class SetCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo set plant.yaml column.xD 96.5", "mimo set plant.yaml column.steam 1.8"];

    public Command Define(Terminal terminal)
    {
        var (config, json) = (Terminal.ConfigArgument(), Terminal.JsonOption());
        var target = new Argument<string>("PLANT.NAME") { Description = "A measurement, or an actuator whose loop is in manual." };
        var value = new Argument<string>("VALUE") { Description = "In engineering units." };
        var command = new Command("set", "Change a setpoint, or an actuator in manual.") { config, target, value, json };
        command.SetAction(parsed =>
        {
            var settings = RunningConfiguration.Read(parsed.GetRequiredValue(config), terminal);
            var (plant, name) = RunningPlant.Split(parsed.GetRequiredValue(target));
            var example = $"{settings.Plants[0].Name}.{settings.Plants[0].Measurements[0].Name}";
            var change = new SetValue(
                plant,
                name ?? throw new BadInputException($"\"{plant}\" needs both a plant and a name, as in {example}."),
                Numbers.Parse(parsed.GetRequiredValue(value)));
            RunningPlant.Execute(settings, change, terminal, parsed.GetValue(json));
        });
        return command;
    }
}

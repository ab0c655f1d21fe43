using System.CommandLine;
using MimoRuntime.Engine;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class ProfileCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo profile plant.yaml oven bisque start", "mimo profile plant.yaml oven bisque pause"];

    public Command Define(Terminal terminal)
    {
        var config = Terminal.ConfigArgument();
        var plant = RunningPlant.PlantArgument();
        var json = Terminal.JsonOption();
        var name = new Argument<string>("NAME") { Description = "One of the plant's profiles." };
        var action = new Argument<string>("ACTION") { Description = "start, pause or stop. After a pause, start carries on." };
        action.AcceptOnlyFromAmong("start", "pause", "stop");
        var command = new Command("profile", "Take a plant's setpoints through a program of ramps and soaks.")
        {
            config, plant, name, action, json,
        };
        command.SetAction(parsed =>
        {
            var chosen = Enum.Parse<ProfileAction>(parsed.GetRequiredValue(action), ignoreCase: true);
            var change = new RunProfile(parsed.GetRequiredValue(plant), parsed.GetRequiredValue(name), chosen);
            RunningPlant.Execute(
                parsed.GetRequiredValue(config), change, terminal, parsed.GetValue(json));
        });
        return command;
    }
}

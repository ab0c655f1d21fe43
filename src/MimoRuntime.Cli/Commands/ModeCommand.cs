using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class ModeCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo mode plant.yaml column auto", "mimo mode plant.yaml column.xD manual"];

    public Command Define(Terminal terminal)
    {
        var (config, json) = (Terminal.ConfigArgument(), Terminal.JsonOption());
        var target = new Argument<string>("PLANT[.NAME]") { Description = "A whole plant, or the loop of one measurement or actuator." };
        var mode = new Argument<string>("MODE") { Description = "auto or manual." };
        mode.AcceptOnlyFromAmong("auto", "manual");
        var command = new Command("mode", "Put one loop, or a whole plant, in auto or manual.") { config, target, mode, json };
        command.SetAction(parsed =>
        {
            var (plant, loop) = RunningPlant.Split(parsed.GetRequiredValue(target));
            var change = new SetMode(plant, loop, parsed.GetValue(mode) == "auto" ? Mode.Auto : Mode.Manual);
            var settings = RunningConfiguration.Read(parsed.GetRequiredValue(config), terminal);
            RunningPlant.Execute(settings, change, terminal, parsed.GetValue(json));
        });
        return command;
    }
}

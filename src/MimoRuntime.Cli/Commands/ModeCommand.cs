using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class ModeCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples =>
        ["mimo mode plant.yaml column auto", "mimo mode plant.yaml column.xD manual", "mimo mode plant.yaml jacket.T cascade"];

    public Command Define(Terminal terminal)
    {
        var (config, json) = (Terminal.ConfigArgument(), Terminal.JsonOption());
        var target = new Argument<string>("PLANT[.NAME]") { Description = "A whole plant, or the loop of one measurement or actuator." };
        var mode = new Argument<string>("MODE") { Description = "auto, manual, or cascade to take the setpoint from an outer loop." };
        mode.AcceptOnlyFromAmong("auto", "manual", "cascade");
        var command = new Command("mode", "Put one loop, or a whole plant, in auto, manual or cascade.") { config, target, mode, json };
        command.SetAction(parsed =>
        {
            var (plant, loop) = RunningPlant.Split(parsed.GetRequiredValue(target));
            var change = new SetMode(plant, loop, Enum.Parse<Mode>(parsed.GetRequiredValue(mode), ignoreCase: true));
            RunningPlant.Execute(parsed.GetRequiredValue(config), change, terminal, parsed.GetValue(json));
        });
        return command;
    }
}

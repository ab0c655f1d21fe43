using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class RollbackCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo rollback plant.yaml column"];

    public Command Define(Terminal terminal)
    {
        var (config, plant, json) = (Terminal.ConfigArgument(), RunningPlant.PlantArgument(), Terminal.JsonOption());
        var command = new Command("rollback", "Return a running plant to its previous controller, without a bump.") { config, plant, json };
        command.SetAction(parsed => RunningPlant.Execute(
            parsed.GetRequiredValue(config), new Rollback(parsed.GetRequiredValue(plant)),
            terminal, parsed.GetValue(json)));
        return command;
    }
}

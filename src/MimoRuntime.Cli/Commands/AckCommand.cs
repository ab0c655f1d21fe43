using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class AckCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo ack plant.yaml", "mimo ack plant.yaml column.xD:high"];

    public Command Define(Terminal terminal)
    {
        var (config, json) = (Terminal.ConfigArgument(), Terminal.JsonOption());
        var alarm = new Argument<string?>("ALARM")
        {
            Description = "As \"mimo status\" lists it; by default all.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("ack", "Acknowledge alarms.") { config, alarm, json };
        command.SetAction(parsed => RunningPlant.Execute(
            parsed.GetRequiredValue(config), new Acknowledge(parsed.GetValue(alarm)),
            terminal, parsed.GetValue(json)));
        return command;
    }
}

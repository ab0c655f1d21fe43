using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class ShelveCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples =>
    [
        "mimo shelve plant.yaml column.xD:high 2h --reason \"Analyser being calibrated\"",
        "mimo shelve plant.yaml column.xD:high off",
    ];

    public Command Define(Terminal terminal)
    {
        var config = Terminal.ConfigArgument();
        var alarm = new Argument<string>("ALARM") { Description = "As \"mimo status\" lists it." };
        var time = new Argument<string>("TIME") { Description = "For how long, as 30min, and at most 24h; or \"off\" to end it now." };
        var reason = new Option<string>("--reason") { Description = "Why, for the audit trail." };
        var json = Terminal.JsonOption();
        var command = new Command("shelve", "Take an alarm off the list for a time.") { config, alarm, time, reason, json };
        command.SetAction(parsed =>
        {
            var id = parsed.GetRequiredValue(alarm);
            LastingCommand change = parsed.GetRequiredValue(time) is not "off" and var duration
                ? new ShelveAlarm(id, Durations.Parse(duration).TotalSeconds, parsed.GetValue(reason))
                : new UnshelveAlarm(id);
            RunningPlant.Execute(parsed.GetRequiredValue(config), change, terminal, parsed.GetValue(json));
        });
        return command;
    }
}

using System.CommandLine;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class StopCommand : ICommandDefinition
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50), LongestEnd = TimeSpan.FromSeconds(30);

    public IReadOnlyList<string> Examples => ["mimo stop plant.yaml", "mimo stop plant.yaml --hold"];

    public Command Define(Terminal terminal)
    {
        var config = Terminal.ConfigArgument();
        var json = Terminal.JsonOption();
        var hold = new Option<bool>("--hold")
        {
            Description = "Leave the outputs where they are, for an upgrade. Nothing controls or guards the plant until the next start.",
        };
        var command = new Command("stop", "Stop a running runtime, with the safe values written.") { config, hold, json };
        command.SetAction(parsed =>
        {
            using var runtime = RunningConfiguration.Connect(parsed.GetRequiredValue(config), terminal);
            var outcome = runtime.Stop(parsed.GetValue(hold), RunningPlant.Actor);
            AwaitEnd(runtime);
            if (parsed.GetValue(json))
            {
                terminal.Json(new { Stopped = true, Held = parsed.GetValue(hold) });
            }
            else
            {
                terminal.Out.WriteLine(outcome);
            }
        });
        return command;
    }

    /// <summary>So that a start may follow at once, and finds the data folder free.</summary>
    private static void AwaitEnd(RuntimeClient runtime)
    {
        try
        {
            for (var waited = TimeSpan.Zero; waited < LongestEnd; waited += Poll)
            {
                runtime.IsSuperseded();
                Thread.Sleep(Poll);
            }
        }
        catch (JobFailedException)
        {
            // It has closed its socket, which is the last thing that it does.
        }
    }
}

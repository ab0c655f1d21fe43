using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

/// <summary>What the commands that talk to a running engine share.</summary>
internal static class RunningPlant
{
    public static string Actor => $"{Environment.UserName} (command line)";

    public static System.CommandLine.Argument<string> PlantArgument() =>
        new("PLANT") { Description = "The plant's name in the configuration." };

    /// <summary>Splits <c>column.xD</c>; the name is null for <c>column</c>.</summary>
    public static (string Plant, string? Name) Split(string target) =>
        target.Split('.', 2) is [var plant, var name] ? (plant, name) : (target, null);

    /// <summary>The loop whose measurement or actuator has this name.</summary>
    public static int LoopOf(PlantSettings plant, string? name) =>
        Enumerable.Range(0, plant.Size).Cast<int?>()
            .FirstOrDefault(i => plant.Measurements[i!.Value].Name == name || plant.Actuators[i.Value].Name == name)
        ?? throw new BadInputException(
            $"\"{plant.Name}{(name is null ? "" : "." + name)}\" is no loop. Name one of "
            + $"{string.Join(", ", plant.Measurements.Select(own => $"{plant.Name}.{own.Name}"))}.");

    /// <summary>Sends a command, and then prints the status as JSON or, as text, what the engine recorded of the command.</summary>
    public static void Execute(RuntimeSettings settings, Command command, Terminal terminal, bool json)
    {
        using var runtime = RuntimeClient.Connect(settings);
        Execute(runtime, command, terminal, json);
    }

    /// <summary>The same, given the configuration's path.</summary>
    public static void Execute(string path, Command command, Terminal terminal, bool json)
    {
        using var runtime = RunningConfiguration.Connect(path, terminal);
        Execute(runtime, command, terminal, json);
    }

    private static void Execute(RuntimeClient runtime, Command command, Terminal terminal, bool json)
    {
        var firstEvent = runtime.Status().NextEvent;
        runtime.Execute(command, Actor);
        if (json)
        {
            terminal.Json(runtime.Status());
            return;
        }

        var recorded = runtime.Events(firstEvent)
            .Where(happened => happened.Actor == Actor || happened.Kind is EventKind.AlarmRaised or EventKind.Test);
        foreach (var line in recorded.Select(happened => happened.Text).DefaultIfEmpty("Nothing to do."))
        {
            terminal.Out.WriteLine(line);
        }
    }
}

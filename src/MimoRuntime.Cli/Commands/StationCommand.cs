using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Station;

namespace MimoRuntime.Cli;

internal sealed class StationCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo station plant.yaml"];

    public Command Define(Terminal terminal)
    {
        var config = Terminal.ConfigArgument();
        var demo = new Option<bool>("--demo") { Description = "Offer the buttons that disturb the simulator.", Hidden = true };
        var command = new Command(
            "station", "Runs the station until standard input closes. \"mimo run\" starts it by itself.") { config, demo };
        command.Hidden = true;
        command.SetAction((parsed, cancel) => StationProcess.RunAsync(
            ConfigurationFile.Read(parsed.GetRequiredValue(config)), parsed.GetValue(demo), terminal.In, terminal.Error, cancel));
        return command;
    }
}

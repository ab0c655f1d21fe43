using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class ReloadCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo reload plant.yaml --dry-run", "mimo reload plant.yaml"];

    public Command Define(Terminal terminal)
    {
        var config = Terminal.ConfigArgument();
        var json = Terminal.JsonOption();
        var dryRun = new Option<bool>("--dry-run") { Description = "Check the files and list what would change, but change nothing." };
        var command = new Command("reload", "Apply the edited configuration without stopping control.") { config, dryRun, json };
        command.SetAction(parsed =>
        {
            using var runtime = Connect(ConfigurationFile.Read(parsed.GetRequiredValue(config)));
            var result = runtime.Reload(parsed.GetValue(dryRun), RunningPlant.Actor);
            if (parsed.GetValue(json))
            {
                terminal.Json(result);
            }
            else
            {
                Print(result, terminal);
            }

            if (result.Warnings.Count > 0)
            {
                throw new JobFailedException(string.Join(' ', result.Warnings));
            }
        });
        return command;
    }

    private static RuntimeClient Connect(RuntimeSettings settings)
    {
        SourceFiles? running;
        try
        {
            running = RuntimeClient.SourceIn(settings.DataFolder);
        }
        catch (JobFailedException error)
        {
            throw new JobFailedException(
                $"{error.Message} If you have edited \"data\", undo that: it can only change with a restart.", error);
        }

        return running is null || running.Root == settings.FilePath
            ? RuntimeClient.Connect(settings)
            : throw new BadInputException($"The runtime in {settings.DataFolder} runs {running.Root}. Edit and reload that file.");
    }

    private static void Print(ReloadResult result, Terminal terminal)
    {
        foreach (var change in result.Changes)
        {
            terminal.Out.WriteLine(change);
        }

        terminal.Out.WriteLine(result switch
        {
            { Changes.Count: 0 } => "No setting has changed.",
            { Applied: true } => "Reloaded.",
            _ => "This was a dry run, so nothing has changed yet.",
        });
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

/// <summary>
/// The configuration for a command that deals with a running plant. While a runtime runs, that is the one which it runs: an edit,
/// even a broken one, must neither cut the operator off nor give the plant other names.
/// </summary>
internal static class RunningConfiguration
{
    public static RuntimeSettings Read(string path, Terminal terminal)
    {
        var onDisk = SourceFiles.Of(path);
        RuntimeSettings settings;
        try
        {
            settings = onDisk.Read(path);
        }
        catch (BadInputException error)
        {
            if (Running(onDisk, ConfigurationFile.DataFolderOfBroken(onDisk)) is not { } running)
            {
                throw;
            }

            terminal.Error.WriteLine($"The runtime keeps the configuration that it runs, but would not start now: {error.Message}");
            return running.Read();
        }

        if (Running(onDisk, settings.DataFolder) is not { } earlier || earlier.HasSameTexts(onDisk))
        {
            return settings;
        }

        terminal.Error.WriteLine($"{path}, or a file that it names, has changed. \"mimo reload {path}\" applies the change.");
        return earlier.Read();
    }

    private static SourceFiles? Running(SourceFiles onDisk, string? dataFolder)
    {
        try
        {
            return dataFolder is not null && RuntimeClient.SourceIn(dataFolder) is { } running && running.Root == onDisk.Root
                ? running
                : null;
        }
        catch (JobFailedException)
        {
            // A command that needs a runtime says so itself.
            return null;
        }
    }
}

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
    /// <summary>For a command that needs only the runtime. It reads the configuration only if that is not the one which runs.</summary>
    /// <exception cref="JobFailedException">No runtime runs.</exception>
    public static RuntimeClient Connect(string path, Terminal terminal) => FolderWhereItRunsUnedited(path) is { } folder
        ? RuntimeClient.Connect(folder, path)
        : RuntimeClient.Connect(Read(path, terminal));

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

    /// <summary>
    /// A glance at the "data" line is enough, since the runtime in that folder must confirm that it runs these very files.
    /// </summary>
    private static string? FolderWhereItRunsUnedited(string path)
    {
        const string DataKey = "data:";

        // A pipe has no length, and can be read only once.
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return null;
        }

        try
        {
            var line = Array.Find(TextFile.Read(path).Split('\n'), line => line.StartsWith(DataKey, StringComparison.Ordinal));
            var name = line?[DataKey.Length..].Split(" #")[0].Trim(' ', '"', '\'') ?? ConfigurationFile.DefaultDataFolder;
            var onDisk = SourceFiles.Of(path);
            var folder = Path.GetFullPath(name, Path.GetDirectoryName(onDisk.Root)!);
            return Running(onDisk, folder)?.IsAsOnDisk() == true ? folder : null;
        }
        catch (BadInputException)
        {
            // Reading the configuration in full will say what is wrong.
            return null;
        }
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

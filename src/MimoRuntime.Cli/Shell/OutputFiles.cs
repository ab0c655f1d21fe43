using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

/// <summary>The files that a command is told to write.</summary>
internal static class OutputFiles
{
    /// <summary>Refuses, before any long work, one that cannot be written or that the command also uses for something else.</summary>
    /// <param name="targets">Null where a flag was not given.</param>
    /// <param name="sources">What the command reads.</param>
    public static void Require(IEnumerable<string?> targets, params IEnumerable<string?> sources)
    {
        var used = sources.Where(source => !string.IsNullOrEmpty(source)).Select(source => Path.GetFullPath(source!)).ToHashSet();
        foreach (var target in targets.OfType<string>())
        {
            TextFile.RequireWritable(target);
            if (!used.Add(Path.GetFullPath(target)))
            {
                throw new BadInputException($"{target} is used twice, and would be overwritten. Write to another file.");
            }
        }
    }
}

using MimoRuntime.Models;

namespace MimoRuntime.Cli;

/// <summary>The example configurations, models, controllers and scenarios, which are built into the program.</summary>
internal static class Examples
{
    private const string Prefix = "examples/";

    /// <summary>
    /// Writes them under <paramref name="folder"/>, laid out as in the repository's config folder. A file that exists is kept.
    /// </summary>
    /// <returns>The paths of the files written.</returns>
    public static IReadOnlyList<string> Extract(string folder)
    {
        var assembly = typeof(Examples).Assembly;
        var written = new List<string>();
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)).Order())
        {
            var path = Path.Combine(folder, name[Prefix.Length..].Replace('\\', '/'));
            if (!File.Exists(path))
            {
                CreateFolder(Path.GetDirectoryName(path)!);
                using var text = new StreamReader(assembly.GetManifestResourceStream(name)!);
                Configuration.TextFile.Write(path, text.ReadToEnd());
                written.Add(path);
            }
        }

        return written;
    }

    public static void CreateFolder(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"{folder}: the folder cannot be made. {error.Message} Choose another.", error);
        }
    }
}

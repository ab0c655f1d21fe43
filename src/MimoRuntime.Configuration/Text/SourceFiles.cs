namespace MimoRuntime.Configuration;

/// <summary>A configuration and the files that it names, as they were when it was read.</summary>
/// <param name="Root">The configuration's full path.</param>
/// <param name="Texts">By full path.</param>
internal sealed record SourceFiles(string Root, Dictionary<string, string> Texts)
{
    // The formats are static tables, so the set in use cannot reach them as an argument.
    [ThreadStatic]
    private static SourceFiles? inUse;

    /// <summary>An empty set, which the first <see cref="Read"/> fills from the disk.</summary>
    public static SourceFiles Of(string path) => new(FullPath(path), []);

    /// <summary>The inverse of <see cref="Pack"/>.</summary>
    public static SourceFiles Unpack(string packed)
    {
        var parts = packed.Split('\0');
        return new(parts[0], parts[1..].Chunk(2).ToDictionary(file => file[0], file => file[1]));
    }

    public static bool Exists(string path) => inUse?.Texts.ContainsKey(FullPath(path)) == true || File.Exists(path);

    /// <summary>The file's text in the set that is being read, if any; otherwise on the disk.</summary>
    public static string Text(string path) => inUse is null ? TextFile.Read(path)
        : inUse.Texts[FullPath(path)] = inUse.Texts.GetValueOrDefault(FullPath(path)) ?? TextFile.Read(path);

    /// <param name="path">The configuration as the user named it, for messages; by default <see cref="Root"/>.</param>
    public RuntimeSettings Read(string? path = null)
    {
        inUse = this;
        try
        {
            return ConfigurationFile.Read(path ?? Root);
        }
        finally
        {
            inUse = null;
        }
    }

    /// <summary>As one string, parted by a character that is in no path and no text file.</summary>
    public string Pack() => string.Join('\0', [Root, .. Texts.Keys.Select(path => $"{path}\0{Texts[path]}")]);

    public bool HasSameTexts(SourceFiles other) => Texts.Count == other.Texts.Count && !Texts.Except(other.Texts).Any();

    /// <exception cref="Models.BadInputException">One of the files cannot be read.</exception>
    public bool IsAsOnDisk() => Texts.Keys.All(path => TextFile.Read(path) == Texts[path]);

    // What is no path at all is left for the reader to refuse.
    private static string FullPath(string path) => path.Length == 0 || path.Contains('\0') ? path : Path.GetFullPath(path);
}

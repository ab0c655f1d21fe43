namespace MimoRuntime.Testing;

public static class Programs
{
    /// <summary>The path of a program on PATH or in /usr/sbin, or null so that a test can report itself skipped.</summary>
    public static string? Find(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Append("/usr/sbin")
        .Select(folder => Path.Combine(folder, name))
        .FirstOrDefault(File.Exists);
}

using System.Text.Json;

namespace MimoRuntime.Cli.Tests.Field;

/// <summary>The shipped Wood-Berry configuration in a scratch folder, on free ports and without a web page.</summary>
internal sealed class Site : IDisposable
{
    /// <param name="edits">Pairs of old and new text.</param>
    public Site(params (string Old, string New)[] edits)
    {
        Examples.Extract(Folder.Root);
        var text = File.ReadAllText(Folder.PathOf("wood-berry.yaml"))
            .Replace("web: 127.0.0.1:8080", "")
            .Replace("127.0.0.1:5020", $"127.0.0.1:{DevicePort}")
            .Replace("127.0.0.1:5021", $"{{ listen: 127.0.0.1:{ScadaPort}, writers: [127.0.0.1] }}");
        foreach (var (old, replacement) in edits)
        {
            Assert.Contains(old, text);
            text = text.Replace(old, replacement);
        }

        Config = Folder.Write("site.yaml", text);
    }

    public ScratchFolder Folder { get; } = new();

    public int DevicePort { get; } = Loopback.FreePort();

    public int ScadaPort { get; } = Loopback.FreePort();

    public string Config { get; }

    public JsonElement Status() => Mimo.Run("status", Config, "--json").Json;

    public void Dispose() => Folder.Dispose();
}

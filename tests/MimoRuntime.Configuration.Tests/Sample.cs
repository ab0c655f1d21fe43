using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Tests;

/// <summary>The shipped Wood-Berry files, with one thing changed.</summary>
internal static class Sample
{
    public static string Configuration { get; } = File.ReadAllText(Repository.PathOf("config/wood-berry.yaml"));

    public static string Model { get; } = File.ReadAllText(Repository.PathOf("config/models/wood-berry.yaml"));

    public static string Controller { get; } = File.ReadAllText(Repository.PathOf("config/controllers/wood-berry.yaml"));

    /// <summary>The text with the first occurrence of a part replaced.</summary>
    public static string With(this string text, string part, string replacement)
    {
        var at = text.IndexOf(part, StringComparison.Ordinal);
        Assert.True(at >= 0, $"The sample has no \"{part}\".");
        return text[..at] + replacement + text[(at + part.Length)..];
    }

    public static RuntimeSettings Settings(string text) => ConfigurationFile.Format.Parse(text, Repository.PathOf("config/plant.yaml"));

    public static void Refuses(Action read, string place, string cause)
    {
        var message = Assert.Throws<BadInputException>(read).Message;
        Assert.Contains(place + ": ", message);
        Assert.Contains(cause, message);
    }
}

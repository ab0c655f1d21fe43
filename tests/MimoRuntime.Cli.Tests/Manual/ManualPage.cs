using System.Text.RegularExpressions;

namespace MimoRuntime.Cli.Tests;

internal static class ManualPage
{
    public static string Text(string page) => File.ReadAllText(Repository.PathOf($"docs/{page}.md")).ReplaceLineEndings("\n");

    /// <summary>The contents of the page's code blocks in this language.</summary>
    public static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(Text(page), $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(match => match.Groups[1].Value);

    public static IEnumerable<string> Commands(string page) => Blocks(page, "sh").SelectMany(block => block.TrimEnd().Split('\n'));

    /// <summary>The words after <c>mimo</c>, as if they were typed in this folder.</summary>
    public static string[] Arguments(string command, ScratchFolder folder) => [.. command.Split(' ').Skip(1)
        .Select(word => word == "config" || Path.GetExtension(word) is ".yaml" or ".html" or ".xml" or ".csv"
            ? folder.PathOf(word)
            : word)];
}

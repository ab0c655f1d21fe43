using System.Text.RegularExpressions;

namespace MimoRuntime.Cli.Tests;

internal static class ManualPage
{
    public static string Text(string page) => File.ReadAllText(Repository.PathOf($"docs/{page}.md")).ReplaceLineEndings("\n");

    /// <summary>The contents of the page's code blocks in this language.</summary>
    public static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(Text(page), $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(match => match.Groups[1].Value);
}

using System.Text.RegularExpressions;

namespace MimoRuntime.Cli.Tests;

public class LinkTests
{
    private static readonly string Readme = Repository.PathOf("README.md");
    private static readonly string[] Pages = Directory.GetFiles(Repository.PathOf("docs"), "*.md");

    // The first two explain the terms. The others are about the PC, and not about control.
    private static readonly string[] NeedNoGlossary = ["glossary.md", "primer.md", "performance.md", "deployment.md"];

    [Fact]
    public void Every_link_in_the_manual_leads_somewhere() => Assert.All(Pages.Append(Readme), page =>
    {
        foreach (var link in Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)").Select(match => match.Groups))
        {
            var target = link[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link[1].Value);
            Assert.True(File.Exists(target) && (link[2].Length == 0 || Anchors(target).Contains(link[2].Value)), $"{link[0]}");
        }
    });

    [Fact]
    public void The_readme_leads_to_every_page() =>
        Assert.All(Pages, page => Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(Readme)));

    /// <summary>A term in italics is being explained on the spot. The generated reference tables link the glossary as a whole.</summary>
    [Fact]
    public void A_page_links_the_first_use_of_each_term_of_the_glossary()
    {
        var terms = Regex.Matches(ManualPage.Text("glossary"), "^### (.*)", RegexOptions.Multiline).Select(match => match.Groups[1].Value);

        var unexplained =
            from page in Pages.Append(Readme)
            where !NeedNoGlossary.Contains(Path.GetFileName(page))
            let prose = Prose(page)
            from term in terms
            let first = Regex.Match(prose, $@"(?<![\w-])({Spellings(term)})s?(?![\w-])", RegexOptions.IgnoreCase)
            where first.Success && !Regex.IsMatch(prose[..first.Index], @"\[[^\]]*\z|[^*]\*\z")
            select $"{Path.GetFileName(page)}: {term}";

        Assert.NotEmpty(terms);
        Assert.Empty(unexplained);
    }

    private static string Spellings(string term) => term switch
    {
        "Gamma" => "gamma|γ",
        "Lambda" => "lambda|λ",
        _ => term.Replace(" ", @"\s"),
    };

    /// <summary>The page without its reference, code, headings, pictures and the targets of its links.</summary>
    private static string Prose(string page) => Regex.Replace(
        File.ReadAllText(page).Split("\n## Reference")[0],
        @"```.*?```|`[^`\n]*`|^#[^\n]*|!\[[^\]]*\]|(?<=\])\([^)]*\)",
        " ",
        RegexOptions.Singleline | RegexOptions.Multiline);

    private static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
}

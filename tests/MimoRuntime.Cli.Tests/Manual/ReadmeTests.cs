using System.Text.RegularExpressions;

namespace MimoRuntime.Cli.Tests;

public sealed class ReadmeTests : IDisposable
{
    private const string FromCheckout = "dotnet run --project src/MimoRuntime.Cli -- ";
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("quick")]
    [InlineData("tracking")]
    public void The_first_command_tunes_the_column_and_shows_a_decoupled_step(string method)
    {
        var first = ManualPage.Commands("../README").First();
        Assert.StartsWith(FromCheckout, first);
        using var demo = new MimoProcess([.. first[FromCheckout.Length..].Split(' '), "--method", method, "--speed", "5000", "--exit"]);

        Assert.True(demo.Process.WaitForExit(TimeSpan.FromMinutes(10)), demo.Printed);
        demo.Process.WaitForExit();

        Assert.True(demo.Process.ExitCode == 0, demo.Printed);
        Assert.Contains("/login?link=", demo.Printed);
        var step = Regex.Match(demo.Printed, @"xD went from 96 to (\S+) mol%, and xB moved by at most (\S+) %");
        Assert.Equal(97, double.Parse(step.Groups[1].Value), 0.05);
        Assert.True(double.Parse(step.Groups[2].Value) <= 2, demo.Printed);
    }

    [Fact]
    public void The_commands_of_the_installed_tool_work_in_an_empty_folder()
    {
        var lines = ManualPage.Commands("../README").Where(line => line.StartsWith("mimo ", StringComparison.Ordinal)).ToList();

        Assert.NotEmpty(lines);
        Assert.All(lines.Select(line => Mimo.Run(ManualPage.Arguments(line, scratch))), run => Assert.True(run.Status == 0, run.Error));
    }

    [Fact]
    public void Every_link_in_the_manual_leads_somewhere_and_the_readme_leads_to_every_page()
    {
        var (readme, pages) = (Repository.PathOf("README.md"), Directory.GetFiles(Repository.PathOf("docs"), "*.md"));
        foreach (var page in pages.Append(readme))
        {
            foreach (var link in Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)").Select(match => match.Groups))
            {
                var target = link[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link[1].Value);
                Assert.True(File.Exists(target) && (link[2].Length == 0 || Anchors(target).Contains(link[2].Value)), $"{page}: {link[0]}");
            }
        }

        Assert.All(pages, page => Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(readme)));
    }

    private static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
}

using System.Text.RegularExpressions;

namespace MimoRuntime.Cli.Tests;

public sealed class ReadmeTests : IDisposable
{
    private const string FromCheckout = "dotnet run --project src/MimoRuntime.Cli -- ";
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_first_command_tunes_the_column_and_shows_a_decoupled_step()
    {
        var step = Regex.Match(Demo([]), @"xD went from 96 to (\S+) mol%, and xB moved by at most (\S+) %");

        Assert.Equal(97, double.Parse(step.Groups[1].Value), 0.05);
        Assert.InRange(double.Parse(step.Groups[2].Value), 0, 2);
    }

    /// <summary>On the column this method takes 150,000 scans, so the tuner's own tests run that on the virtual clock.</summary>
    [Fact]
    public void The_demo_also_tunes_by_tracking() =>
        Assert.Matches("(?s)Ziegler-Nichols.*applied", Demo(MimoProcess.QuickStart, "single-loop", "--method", "tracking"));

    [Theory]
    [InlineData("../README")]
    [InlineData("primer")]
    public void The_commands_that_need_no_plant_work_in_an_empty_folder(string page)
    {
        var lines = ManualPage.Commands(page).SkipWhile(line => line != "mimo examples config").ToList();

        Assert.NotEmpty(lines);
        Assert.All(lines.Select(line => Mimo.Run(ManualPage.Arguments(line, scratch))), run => Assert.True(run.Status == 0, run.Error));
    }

    /// <summary>Runs the first command to its end with these further arguments, and returns what it printed.</summary>
    private static string Demo(KeyValuePair<string, string>[] environment, params string[] arguments)
    {
        var first = ManualPage.Commands("../README").First();
        Assert.StartsWith(FromCheckout, first);
        using var demo =
            new MimoProcess(environment, [.. first[FromCheckout.Length..].Split(' '), .. arguments, "--speed", "5000", "--exit"]);

        Assert.True(demo.Process.WaitForExit(TimeSpan.FromMinutes(10)), demo.Printed);
        demo.Process.WaitForExit();

        Assert.True(demo.Process.ExitCode == 0, demo.Printed);
        Assert.Contains("/login?link=", demo.Printed);
        return demo.Printed;
    }
}

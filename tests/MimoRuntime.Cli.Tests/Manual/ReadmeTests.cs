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

    [Theory]
    [InlineData("../README")]
    [InlineData("primer")]
    public void The_commands_that_need_no_plant_work_in_an_empty_folder(string page)
    {
        var lines = ManualPage.Commands(page).SkipWhile(line => line != "mimo examples config").ToList();

        Assert.NotEmpty(lines);
        Assert.All(lines.Select(line => Mimo.Run(ManualPage.Arguments(line, scratch))), run => Assert.True(run.Status == 0, run.Error));
    }
}

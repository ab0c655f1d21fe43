using System.Diagnostics;
using System.Text.RegularExpressions;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Cli.Tests.Tuning;

public class TuneCommandTests
{
    private static readonly string[] Rehearse =
        ["tune", Repository.PathOf("config/single-loop.yaml"), "--rehearse", Repository.PathOf("config/models/single-loop.yaml")];

    [Theory]
    [InlineData("quick")]
    [InlineData("tracking")]
    public void Two_rehearsals_with_one_seed_are_identical_and_another_seed_differs(string method)
    {
        Mimo Run(string seed) => Mimo.Run([.. Rehearse, "--method", method, "--noise", "0.05", "--seed", seed, "--json"]);
        var first = Run("4");
        Assert.Equal(first, Run("4"));
        Assert.NotEqual(first.Out, Run("5").Out);
        Assert.True(first.Json.GetProperty("stable").GetBoolean());
        Assert.All(
            ["timeUnit", "model", "loops", "controller", "stable", "gamma", "iae", "margins", "duration", "rms"],
            key => Assert.True(first.Json.TryGetProperty(key, out _), key));
    }

    [Fact]
    public void A_rehearsal_writes_files_that_the_other_commands_read()
    {
        using var folder = new ScratchFolder();
        var (controller, model, report) = (folder.PathOf("c.yaml"), folder.PathOf("m.yaml"), folder.PathOf("r.html"));
        var result = Mimo.Run([.. Rehearse, "--method", "tracking", "--out", controller, "--out-model", model, "--report", report]);
        Assert.Contains("Ziegler-Nichols", result.Out);
        Assert.Contains("step 4", result.Error);
        Assert.True(Mimo.Run("analyze", model, controller, "--json").Json.GetProperty("stable").GetBoolean());
        Assert.Contains("<svg", File.ReadAllText(report));
    }

    [Theory]
    [InlineData("tune single-loop.yaml --rehearse models/single-loop.yaml --out single-loop.yaml")]
    [InlineData("tune single-loop.yaml --rehearse models/single-loop.yaml --out-model models/single-loop.yaml")]
    [InlineData("tune single-loop.yaml --rehearse models/single-loop.yaml --out a.yaml --out-model a.yaml")]
    [InlineData("simulate models/wood-berry.yaml controllers/wood-berry.yaml --csv models/wood-berry.yaml")]
    public void No_output_replaces_a_file_that_the_command_uses(string line)
    {
        using var folder = new ScratchFolder();
        Examples.Extract(folder.Root);

        Assert.Contains("would be overwritten", Mimo.Run(ManualPage.Arguments("mimo " + line, folder)).Error);
    }

    [Theory]
    [InlineData("quick or tracking", "--method", "relay")]
    [InlineData("--gain-margin", "--gain-margin", "1")]
    [InlineData("--gain-margin", "--gain-margin", "NaN")]
    [InlineData("--phase-margin", "--phase-margin", "120")]
    [InlineData("--noise", "--noise", "-1")]
    [InlineData("not a design method", "--design", "best")]
    [InlineData("always gives PI/Lead", "--method", "tracking", "--design", "eotf")]
    [InlineData("NAME=LOW:HIGH", "--limits", "temperature=55")]
    [InlineData("within the configured", "--limits", "temperature=0:100")]
    [InlineData("--max-time: \"3\" has no unit", "--max-time", "3")]
    [InlineData("above zero", "--max-time", "0s")]
    [InlineData("not an actuator", "--test-step", "valve=1")]
    [InlineData("at most the configured", "--test-step", "power=50")]
    [InlineData("cannot be written", "--out", "no/such/folder/c.yaml")]
    [InlineData("no use for --rehearse", "--abort")]
    [InlineData("no plant \"boiler\"", "boiler")]
    public void Bad_input_is_one_message_before_any_test(string message, params string[] arguments)
    {
        var result = Mimo.Run([.. Rehearse, .. arguments]);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, Assert.Single(result.Error.Trim().Split('\n')));
    }

    [Fact]
    public async Task A_running_plant_survives_a_dying_station_and_is_then_tuned_over_Modbus()
    {
        using var site = new RunningColumns { AsShipped = true };
        Assert.Equal(2, Mimo.Run("tune", site.Config).Status);
        Assert.Equal(1, Mimo.Run("tune", site.Config, "east").Status);
        using var runtime = site.Start().Connect();

        var doomed = Task.Run(() => Mimo.Run("tune", site.Config, "east", "--method", "tracking", "--apply"));
        Eventually.True(() => Math.Abs(site.Register(0, 0) - 1.95) > 0.01, "the test moved the reflux");
        Process.GetProcessById(int.Parse(Regex.Match(site.Engine.Printed, @"station runs as process (\d+)").Groups[1].Value)).Kill();
        Eventually.True(
            () => runtime.Status().Plants["east"].Measurements.Values.All(loop => loop.Mode == ActualMode.Auto), "auto returned");
        var samples = runtime.Samples("east", Math.Max(0, runtime.Status().Plants["east"].Test.FirstSample));
        var end = Enumerable.Range(0, samples.Count - 1).Last(k => samples.Mode(k, 0) == ActualMode.Tuning);
        Assert.Equal(samples.Actuators(end).ToArray(), samples.Actuators(end + 1).ToArray(), (a, b) => Math.Abs(a - b) < 0.002);
        Assert.Contains("The station stopped", (await doomed).Error);
        Assert.Single(runtime.Controllers("east"));

        var tuned = Mimo.Run("tune", site.Config, "west", "--apply", "--json", "--out", site.Folder.PathOf("c.yaml")).Json;
        Near.Percent(12.8, TransferFunction.Parse(tuned.GetProperty("model")[0][0].GetString()).StaticGain, 10);
        Assert.Equal(
            ControllerFile.Read(site.Folder.PathOf("c.yaml")).ToExpressions(), runtime.Controllers("west")[0].Controller.ToExpressions());
        Assert.Equal(0, runtime.Status().Scan.AllocatedBytes);
        Assert.Equal(0, runtime.Status().Scan.CompiledMethods);
        Assert.Matches(@"(?s)west +quick.* applied .*east +tracking.* failed ", Mimo.Run("sessions", site.Config).Out);
    }
}

using System.Diagnostics;
using System.Text.RegularExpressions;
using MimoRuntime.Models;

namespace MimoRuntime.Cli.Tests;

public sealed class ExportCommandTests
{
    [Fact]
    public void A_sped_up_run_whose_station_was_killed_exports_every_scan_and_identify_finds_the_plant_in_it()
    {
        using var site = new RunningColumns().Start();
        using var runtime = site.Connect();
        void Step(string tag, string value)
        {
            Assert.Equal(0, Mimo.Run("set", site.Config, tag, value).Status);
            var until = runtime.Status().PlantSeconds + 3600;
            Eventually.True(() => runtime.Status().PlantSeconds > until, "an hour of plant time passed");
        }

        Mimo.Run("mode", site.Config, "east", "manual");
        Step("east.reflux", "2.05");
        Eventually.True(() => Mimo.Run("export", site.Config, "--last", "1min").Out.Contains("manual"), "the station recorded");
        using var station = Process.GetProcessById(
            int.Parse(Regex.Match(site.Engine.Printed, @"station runs as process (\d+)").Groups[1].Value));
        station.Kill();
        Step("east.steam", "1.76");
        var scans = runtime.Status().Scan.Count;
        var log = site.Folder.PathOf("log.csv");
        Eventually.True(() => Mimo.Run("export", site.Config, "east", "--out", log).Status == 0
            && File.ReadLines(log).Count() > scans, "history caught up");

        var times = File.ReadLines(log).Skip(1).Select(line => double.Parse(line.Split(',')[0])).ToArray();
        Assert.Equal(Enumerable.Range(0, times.Length).Select(k => 6.0 * k), times);
        Assert.Contains($"to 1.76.,{Environment.UserName} (command line)", Mimo.Run("export", site.Config, "--events").Out);

        site.Engine.Stop();
        var fit = Mimo.Run("identify", log, "--time", "time", "--inputs", "reflux,steam", "--outputs", "xD", "--json").Json;
        var minute = 60 / TimeUnits.Find(fit.GetProperty("timeUnit").GetString()).Value.Seconds();
        var found = TransferFunction.Parse(fit.GetProperty("model")[0][0].GetString());

        // 12.8 exp(-s) / (16.7s + 1) at its corner frequency.
        var corner = found.Evaluate(new(0, 1 / (16.7 * minute)));
        Near.Percent(12.8 / Math.Sqrt(2), corner.Magnitude, 1);
        Near.Percent(-Math.PI / 4 - 1 / 16.7, corner.Phase, 1);
    }

    [Theory]
    [InlineData(1, "no history")]
    [InlineData(2, "no plant \"tower\"", "tower")]
    [InlineData(2, "is no time", "--from", "yesterday")]
    [InlineData(2, "would be overwritten", "--out", "CONFIG")]
    public void What_cannot_be_exported_is_said_in_one_message(int status, string says, params string[] rest)
    {
        using var folder = new ScratchFolder();
        Examples.Extract(folder.Root);
        var config = folder.PathOf("wood-berry.yaml");

        var result = Mimo.Run(["export", config, .. rest.Select(argument => argument.Replace("CONFIG", config))]);

        Assert.Equal((status, ""), (result.Status, result.Out));
        Assert.Contains(says, result.Error);
    }
}

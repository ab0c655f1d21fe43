using System.Text.Json;
using MimoRuntime.Configuration;

namespace MimoRuntime.Cli.Tests;

public sealed class IdentifyCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_log_becomes_a_model_file_and_a_report()
    {
        var (model, report) = (folder.PathOf("model.yaml"), folder.PathOf("fit.html"));

        var json = Mimo.Run([.. Identify("outlet"), "--out", model, "--report", report, "--json"]).Json;

        Near.Percent(0.1, json.GetProperty("rms")[0].GetDouble(), 10);
        Near.Percent(2, ModelFile.Read(model).Matrix[0, 0].StaticGain, 1);
        Assert.Equal(["valve"], ModelFile.Read(model).Inputs);
        Assert.Contains("<svg", File.ReadAllText(report));
    }

    [Fact]
    public void A_misspelt_column_gets_a_suggestion_and_the_log_is_never_overwritten()
    {
        var (misspelt, overwriting) = (Mimo.Run(Identify("outlte")), Mimo.Run([.. Identify("outlet"), "--out", folder.PathOf("log.csv")]));

        Assert.Equal((2, 2), (misspelt.Status, overwriting.Status));
        Assert.Contains("Did you mean \"outlet\"?", misspelt.Error);
        Assert.StartsWith("time;", File.ReadAllText(folder.PathOf("log.csv")));
    }

    /// <summary>
    /// The baselines are the best lag-plus-delay fits from 25 starts; docs/identification.md says where the logs come from.
    /// </summary>
    [SkippableTheory]
    [InlineData("tclab_prbs.csv", 0.487, 0.405)]
    [InlineData("tclab_random_3s_a.txt", 0.434, 0.245)]
    public void Logs_of_a_real_board_are_fitted_no_worse_than_the_baseline(string name, double first, double second)
    {
        var logs = Environment.GetEnvironmentVariable("MIMO_TCLAB_LOGS");
        Skip.If(logs is null, "MIMO_TCLAB_LOGS does not name a folder with the measured logs.");

        var json = Mimo.Run("identify", Path.Combine(logs, name), "--time", "1", "--inputs", "2,3", "--outputs", "4,5", "--json").Json;

        Assert.All(json.GetProperty("rms").Deserialize<double[]>().Zip([first, second]), rms => Assert.InRange(rms.First, 0, rms.Second));
        var crossing = json.GetProperty("elements")[1];
        Assert.True(crossing.GetProperty("gain").GetProperty("value").GetDouble() > 0 || !crossing.GetProperty("gainIsFixed").GetBoolean());
    }

    private string[] Identify(string output)
    {
        var log = new SteppedLog(800, seed: 2);
        var valve = log.Input();
        var outlet = log.Output(0.1, log.Response(valve, 2, 30, 7.3));
        var rows = log.Times.Select((time, k) => $"{DateTime.UnixEpoch.AddSeconds(time):s};{valve[k]};{outlet[k]}".Replace('.', ','));
        var path = folder.Write("log.csv", string.Join("\r\n", rows.Prepend("time;valve;outlet")));
        return ["identify", path, "--time", "time", "--inputs", "valve", "--outputs", output];
    }
}

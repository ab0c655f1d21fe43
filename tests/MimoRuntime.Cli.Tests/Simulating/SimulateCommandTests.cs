namespace MimoRuntime.Cli.Tests;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Tsays_controller_gives_its_reference_figures()
    {
        var json = Mimo.Run(
            "simulate", Repository.PathOf("config/models/wood-berry.yaml"), Repository.PathOf("config/controllers/wood-berry.yaml"),
            "--step", "xD=1@0", "--step", "xB=1@80", "--until", "160", "--json").Json;

        Near.Percent(16.37, json.GetProperty("iae").GetDouble(), 1);
        Assert.Equal(0.937, json.GetProperty("gamma").GetDouble(), 0.005);
        Assert.True(json.GetProperty("stable").GetBoolean());
    }

    [Theory]
    [InlineData("wood-berry", "{ kc: 0.5004, ti: 10.543 }, { kc: -0.0874, ti: 7.3194 }", 80, 22.27)]
    [InlineData(
        "wood-berry", "{ kc: 0.4524, ti: 5.204, td: 1.313, tf: 0.1313 }, { kc: -0.1618, ti: 6.331, td: 2.142, tf: 0.2142 }", 80, 14.48)]
    [InlineData(
        "vinante-luyben", "{ kc: -2.6018, ti: 6.443, td: 0.142, tf: 0.0142 }, { kc: 5.1604, ti: 4.962, td: 0.238, tf: 0.0238 }", 50, 4.19)]
    public void The_default_scan_is_fine_enough_for_reference_values(string model, string loops, int spacing, double iae)
    {
        var json = Mimo.Run(
            "simulate", Repository.PathOf($"config/models/{model}.yaml"),
            scratch.Write("c.yaml", $"format: 1\ntime-unit: min\nloops: [{loops}]"),
            "--step", "1=1@0", "--step", $"2=1@{spacing}", "--until", $"{2 * spacing}", "--json").Json;

        Near.Percent(iae, json.GetProperty("iae").GetDouble(), 1);
    }

    [Fact]
    public void A_step_at_time_zero_kicks_the_actuator_and_follows_the_closed_form()
    {
        var rows = Response("--step", "y1=1@0", "--until", "10");

        Assert.Equal(2.5, rows[0][2], 1e-3);
        Assert.All(rows, row => Assert.Equal(1 - Math.Exp(-row[0] / 2), row[1], 1e-3));
    }

    [Theory]
    [InlineData(4, "--load", "u1=1@1")]
    [InlineData(1, "--step", "y1=1", "--truth", "truth.yaml")]
    public void A_load_and_a_differing_plant_give_their_closed_form_errors(double iae, params string[] flags)
    {
        scratch.Write("truth.yaml", "format: 1\ntime-unit: min\nmatrix: [[4 / (10s/60 + 1)]]");

        Near.Percent(iae, Simulate([.. flags, "--until", "200", "--json"]).Json.GetProperty("iae").GetDouble(), 0.5);
    }

    [Fact]
    public void Limits_and_rates_bind_the_actuator()
    {
        var rows = Response("--step", "y1=1", "--until", "100", "--scan", "0.1s", "--limit", "u1=-1,0.25", "--rate", "u1=6/min");

        Assert.Equal((0.01, 0.25), (Math.Round(rows[0][2], 9), rows.Max(row => row[2])));
        Assert.Equal(0.5, rows[^1][1], 1e-3);
    }

    [Fact]
    public void Noise_repeats_with_its_seed()
    {
        string Run(string seed) => Simulate("--noise", "0.1", "--seed", seed, "--scan", "1s", "--json").Out;

        Assert.Equal(Run("1"), Run("1"));
        Assert.NotEqual(Run("1"), Run("2"));
    }

    [Fact]
    public void A_loop_that_runs_away_is_called_unstable_and_still_gets_its_report()
    {
        scratch.Write("truth.yaml", "format: 1\ntime-unit: s\nmatrix: [[-20 / (10s + 1)]]");

        var json = Simulate("--truth", "truth.yaml", "--scan", "0.1s", "--report", "r.html", "--json").Json;

        Assert.False(json.GetProperty("stable").GetBoolean());
        Assert.Equal(System.Text.Json.JsonValueKind.Null, json.GetProperty("iae").ValueKind);
        Assert.Contains("ran away", File.ReadAllText(scratch.PathOf("r.html")));
    }

    [Fact]
    public void A_loop_that_no_scan_could_run_is_not_called_stable()
    {
        scratch.Write("truth.yaml", "format: 1\ntime-unit: s\nmatrix: [[2]]");

        Assert.False(Simulate("--truth", "truth.yaml", "--json").Json.GetProperty("stable").GetBoolean());
    }

    [Theory]
    [InlineData("at most", "--step", "y1=1e25")]
    [InlineData("has no \"y9\"", "--step", "y9=1@0")]
    [InlineData("Name an input", "--load", "y1=1@0")]
    [InlineData("around zero", "--limit", "u1=1,3")]
    [InlineData("Did you mean \"u1\"?", "--limit", "y1=-1,1")]
    [InlineData("has no unit", "--scan", "1")]
    [InlineData("does not fit", "--scan", "0s")]
    [InlineData("above zero", "--until", "0")]
    [InlineData("no standard deviation", "--noise", "-1")]
    [InlineData("folder does not exist", "--csv", "none/r.csv")]
    public void A_bad_flag_gets_its_cause_and_status_2(string cause, params string[] flags)
    {
        var run = Simulate(flags);

        Assert.Equal(2, run.Status);
        Assert.Contains(cause, run.Error);
    }

    // The PI cancels the lag, so the loop is 1/(2s): a setpoint step has an IAE of 2, and a unit load one of ti/kc = 4.
    private Mimo Simulate(params string[] flags) => Mimo.Run(
    [
        "simulate",
        scratch.Write("m.yaml", "format: 1\ntime-unit: s\nmatrix: [[2 / (10s + 1)]]"),
        scratch.Write("c.yaml", "format: 1\ntime-unit: s\nloops: [{ kc: 2.5, ti: 10 }]"),
        .. flags.Select(flag => Path.GetExtension(flag) is ".yaml" or ".csv" or ".html" ? scratch.PathOf(flag) : flag),
    ]);

    private double[][] Response(params string[] flags)
    {
        Assert.Equal(0, Simulate([.. flags, "--csv", "r.csv"]).Status);
        var lines = File.ReadAllLines(scratch.PathOf("r.csv"));
        Assert.Equal("time,y1,u1,y1.setpoint", lines[0]);
        return [.. lines.Skip(1).Select(line => line.Split(',').Select(double.Parse).ToArray())];
    }
}

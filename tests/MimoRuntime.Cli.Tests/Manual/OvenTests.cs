namespace MimoRuntime.Cli.Tests;

public sealed class OvenTests : IDisposable
{
    private readonly WalkThrough user = new("oven", "oven.yaml");

    public void Dispose() => user.Dispose();

    [Fact]
    public void The_pages_commands_heat_a_cold_oven_within_its_limits_and_hold_the_soak_and_switch_off()
    {
        var files = ManualPage.Blocks("oven", "yaml").ToList();
        user.SaveConfiguration(files[0]);
        user.Folder.Write("door.yaml", files[1]);

        Assert.Contains("3 of 3", user.TypeThrough("mimo scenario"));
        user.TypeThrough("mimo tune oven.yaml --approach --apply");
        Assert.Contains("auto, on probation", user.TypeThrough("mimo status"));
        user.TypeThrough("mimo status");
        WalkThrough.WatchUntil(() => Profile() == "finished", "the profile finished");
        user.TypeThrough("mimo export");
        var afterStop = user.TypeThrough("mimo check");

        Assert.True(user.IsFinished);
        Assert.Matches(@"front-heater .* 0 % +good", afterStop);
        Assert.Matches(@"back-heater .* 0 % +good", afterStop);
        JudgeZone("oven.front", soak: 250);
        JudgeZone("oven.back", soak: 240);
    }

    private string Profile() =>
        user.Status.GetProperty("plants").GetProperty("oven").GetProperty("profile").GetProperty("state").GetString();

    /// <summary>The bounds are the page's own: the zone's <c>limits</c>, and the <c>within</c> of the ramp and of the soak.</summary>
    private void JudgeZone(string zone, double soak)
    {
        var table = File.ReadAllLines(user.Folder.PathOf("firing.csv")).Select(line => line.Split(',')).ToList();
        string Cell(string[] row, string column) => row[Array.IndexOf(table[0], zone + column)];
        var samples = table.Skip(1).Where(row => Cell(row, "").Length > 0)
            .Select(row => (Value: double.Parse(Cell(row, "")), Setpoint: double.Parse(Cell(row, ".setpoint")), Mode: Cell(row, ".mode")))
            .ToList();
        var test = samples.Where(sample => sample.Mode == "tuning").Select(sample => sample.Value).ToList();
        var soaking = samples.Where(sample => sample.Setpoint == soak).Select(sample => sample.Value).ToList();

        Assert.InRange(test[0], 15, 170);
        Assert.InRange(test.Max(), 170, 230);
        Assert.InRange(soaking.Max(), soak - 3, soak + 10);
        Assert.All(soaking.TakeLast(600), value => Assert.Equal(soak, value, 3.0));
    }
}

namespace MimoRuntime.Engine.Tests.Timing;

public class LatencyTests
{
    [Theory]
    [InlineData(250, 1)]
    [InlineData(251, 2)]
    [InlineData(3000, 20)]
    [InlineData(2e6, 8000)]
    public void The_worst_lateness_may_take_a_quarter_of_the_scan(double worstUs, double scanMs) =>
        Assert.Equal(scanMs, Worst(worstUs).ShortestScanMs);

    [Fact]
    public void Advice_names_only_what_is_so_and_only_for_a_PC_that_is_late()
    {
        var files = new Dictionary<string, string>
        {
            ["/proc/version"] = "Linux version 6.1.0 #1 SMP PREEMPT_RT",
            ["/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor"] = "powersave",
            ["/sys/devices/system/cpu/isolated"] = "3",
        };
        var advice = new LatencyAdvice(path => files.GetValueOrDefault(path, ""));

        Assert.Empty(advice.For(Worst(100)));
        Assert.Collection(
            advice.For(Worst(5000) with { Refusal = "No priority." }),
            line => Assert.Equal("No priority.", line),
            line => Assert.Contains("\"powersave\"", line),
            line => Assert.Contains("isolated processor (3)", line));
    }

    private static LatencyResult Worst(double us) => new(1000, new Percentiles(10, 20, 30, us), [], null);
}

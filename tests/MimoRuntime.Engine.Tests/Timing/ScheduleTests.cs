namespace MimoRuntime.Engine.Tests;

public class ScheduleTests
{
    [Theory]
    [InlineData(5_300, 6, 6_000)]
    [InlineData(6_001, 7, 7_000)]
    [InlineData(9_999, 10, 10_000)]
    public void An_overrun_skips_and_keeps_phase(long endedNs, long tick, long dueNs) =>
        Assert.Equal((tick, dueNs), ScanSchedule.Next(5, 5_000, endedNs, 1_000, mayCatchUp: false));

    [Fact]
    public void A_sped_up_scan_never_skips() => Assert.Equal((6, 6_000), ScanSchedule.Next(5, 5_000, 9_999, 1_000, mayCatchUp: true));

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void The_watchdog_notices_a_scan_that_hangs_or_never_starts(int scans)
    {
        var watchdog = new Watchdog(4 * Watchdog.CheckEvery);
        Assert.All(Enumerable.Range(1, scans), count => Assert.True(watchdog.Check(count)));
        Assert.Equal([true, true, true, false], Enumerable.Range(0, 4).Select(_ => watchdog.Check(scans)).ToArray());
    }

    [Fact]
    public void The_ring_gives_the_samples_that_it_still_holds_in_order()
    {
        using var bench = new Bench(Testing.Plants.WoodBerry, Testing.Plants.TsayController, mostSamples: int.MaxValue).Run(6000);
        var oldest = bench.Runtime.Samples("p", 0, 100);

        // Of 60,000 scans it holds 2 MB, at nine doubles each.
        Assert.InRange(60_000 - oldest.First, 29_000, (2 << 20) / 72);
        Assert.Equal(Enumerable.Range(0, 100).Select(k => 6.0 * (oldest.First + k)), Enumerable.Range(0, 100).Select(oldest.PlantSeconds));
        Assert.Equal(
            (2, ActualMode.Auto, Quality.Good), (bench.Runtime.Samples("p", 59_998).Count, oldest.Mode(0, 1), oldest.Quality(0, 1)));
    }
}

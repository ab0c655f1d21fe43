namespace MimoRuntime.Hil.Tests;

public class PlantClockTests
{
    private const ulong Second = 1_000_000;

    private readonly ManualTime time = new();
    private readonly object engine = new(), other = new();
    private readonly PlantClock clock;

    public PlantClockTests() => clock = new PlantClock(TimeSpan.FromSeconds(1), speed: 10, time);

    [Fact]
    public void It_stands_still_until_it_is_started_and_then_runs_at_its_speed()
    {
        Assert.Equal(0, After(5));
        clock.Start();
        Assert.Equal(30, After(3));
    }

    [Fact]
    public void It_follows_the_engine_however_slowly_that_runs()
    {
        clock.Follow(engine, 500 * Second);
        Assert.Equal(0, After(1.5));
        clock.Follow(engine, 501 * Second);
        Assert.Equal(1, After(1.5));
    }

    [Fact]
    public void After_two_silent_seconds_it_runs_by_itself_and_never_goes_back()
    {
        clock.Follow(engine, 0);
        Assert.Equal(10, After(3));
        clock.Follow(engine, 4 * Second);
        Assert.Equal(10, After(0));
        clock.Follow(engine, 5 * Second);
        Assert.Equal(11, After(0));
    }

    [Fact]
    public void What_it_ran_while_the_engine_was_away_is_not_run_twice()
    {
        clock.Follow(engine, 0);
        clock.Closed(engine);
        Assert.Equal(5, After(0.5));
        clock.Follow(other, 8 * Second);
        Assert.Equal(8, After(0));
    }

    [Fact]
    public void A_trailing_connection_changes_nothing_and_a_restart_only_sets_the_origin()
    {
        foreach (var (connection, seconds) in new (object, ulong)[] { (engine, 0), (other, 0), (engine, 7), (other, 6), (engine, 8) })
        {
            clock.Follow(connection, seconds * Second);
        }

        Assert.Equal(8, After(0));
        clock.Follow(engine, 0);
        clock.Follow(engine, Second);
        Assert.Equal(9, After(0));
    }

    private long After(double seconds)
    {
        time.Elapsed += TimeSpan.FromSeconds(seconds);
        return clock.DueSteps();
    }

    private sealed class ManualTime : TimeProvider
    {
        public TimeSpan Elapsed { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Elapsed.Ticks;
    }
}

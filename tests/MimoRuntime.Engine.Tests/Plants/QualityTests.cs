using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

public class QualityTests
{
    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(1e30)]
    public void A_value_that_cannot_be_true_is_never_used_and_auto_resumes_after_a_short_loss(double reading)
    {
        using var bench = Settled(Resume.AfterHold);
        bench.Sensor = (loop, value) => loop == 1 ? reading : value;
        Assert.InRange(bench.Run(2).LargestMove, 0, 1e-6);
        Assert.Equal(
            (null, Quality.Bad, ActualMode.Hold, Mode.Auto),
            (bench.Loop(1).Value, bench.Loop(1).Quality, bench.Loop(1).Mode, bench.Loop(1).TargetMode));
        Assert.Equal(120, bench.Loop(1).AgeSeconds, 1e-9);
        Assert.Equal(ActualMode.Auto, bench.Loop(0).Mode);

        bench.Sensor = null;
        Assert.InRange(bench.Run(10).LargestMove, 0, 1e-6);
        Assert.Equal(ActualMode.Auto, bench.Loop(1).Mode);
    }

    [Theory]
    [InlineData("AfterHold", 2, "Auto")]
    [InlineData("AfterHold", 6, "Manual")]
    [InlineData("Always", 6, "Auto")]
    [InlineData("Never", 2, "Manual")]
    public void Whether_auto_resumes_is_a_setting(string resume, double lostMinutes, string after)
    {
        using var bench = Settled(Enum.Parse<Resume>(resume));
        bench.Broken[1] = true;
        bench.Run(lostMinutes);
        Assert.Equal(
            lostMinutes > 5, bench.U[1] == -0.25 && bench.Loop(1).Mode == ActualMode.Manual && bench.Alarm(AlarmKind.WentToSafe).Active);

        bench.Broken[1] = false;
        Assert.Equal(after, bench.Run(1).Loop(1).Mode.ToString());
    }

    [Fact]
    public void A_reading_that_stops_coming_is_first_uncertain_and_then_bad()
    {
        using var bench = Settled(Resume.AfterHold);
        bench.Silent[0] = true;
        Assert.Equal(Quality.Uncertain, bench.Run(0.2).Loop(0).Quality);
        Assert.Equal(Quality.Bad, bench.Run(0.2).Loop(0).Quality);
        Assert.Contains("too old", bench.Alarm(AlarmKind.BadQuality).Message);
    }

    [Fact]
    public void A_frozen_reading_goes_bad_where_that_check_is_set()
    {
        using var bench = Bench.WoodBerry(plant => Bench.EachMeasurement(plant, m => m with { FrozenAfter = TimeSpan.FromMinutes(1) }));
        var random = new Random(1);
        bench.Sensor = (loop, value) => loop == 0 ? 0.3 : value + 0.001 * random.NextDouble();
        Assert.Equal((Quality.Bad, Quality.Good), (bench.Run(1.5).Loop(0).Quality, bench.Loop(1).Quality));
    }

    [Fact]
    public void The_input_filter_is_a_first_order_lag()
    {
        using var bench = Bench.WoodBerry(plant => Bench.EachMeasurement(plant, m => m with { Filter = TimeSpan.FromMinutes(2) })).Run(1);
        bench.Sensor = (_, _) => 1;
        Assert.Equal(1 - 1 / Math.E, bench.Run(2).Loop(0).Value.Value, 1e-12);
    }

    [Fact]
    public void A_loop_whose_output_fails_holds_and_resumes_from_where_the_actuator_is()
    {
        using var bench = Settled(Resume.AfterHold);
        bench.Unwritable[0] = true;
        Assert.Equal(HoldReason.OutputFailed, bench.Set("xD", 3).Run(300).Loop(0).Reason);

        bench.Unwritable[0] = false;
        Assert.InRange(bench.Run(0.1).LargestMove, 0, 0.002);
        Assert.Equal(3, bench.Run(600).Y[0], 1e-3);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(null)]
    public void An_interlock_that_trips_or_cannot_be_read_forces_safe_outputs_until_an_operator_restarts(bool? input)
    {
        using var bench = Settled(Resume.Always);
        bench.Interlock = input;
        Assert.Equal([-0.25, -0.25], bench.Run(1).U);
        Assert.Contains("interlock", Assert.Throws<JobFailedException>(() => bench.Set("steam", 0)).Message);
        Assert.Throws<JobFailedException>(() => bench.Do(new SetMode("p", null, Mode.Auto)));

        bench.Interlock = false;
        Assert.Equal((ActualMode.Manual, HoldReason.Interlock), (bench.Run(10).Loop(0).Mode, bench.Loop(0).Reason));
        Assert.Equal(1, bench.Do(new SetMode("p", null, Mode.Auto)).Run(900).Y[0], 1e-3);
    }

    [Fact]
    public void A_high_alarm_clears_only_beyond_its_deadband_and_stays_listed_until_acknowledged()
    {
        using var bench = Bench.WoodBerry(
            plant => Bench.EachMeasurement(plant, m => m with { AlarmHigh = 5, AlarmLow = -5, AlarmDeadband = 1 }));
        bool? High(double value)
        {
            bench.Sensor = (loop, _) => loop == 0 ? value : 0;
            return bench.Run(0.1).Alarm(AlarmKind.High)?.Active;
        }

        Assert.Equal(new bool?[] { null, true, true, false }, [High(4.9), High(5.1), High(4.1), High(3.9)]);
        bench.Do(new Acknowledge("p.xD:high"));
        Assert.Null(High(-5.1));
        Assert.Equal("p.xD is below -5.", bench.Alarm(AlarmKind.Low).Message);
        Assert.Equal(
            [EventKind.AlarmRaised, EventKind.AlarmCleared, EventKind.AlarmAcknowledged],
            bench.Runtime.Events(0).Where(e => e.Subject == "p.xD:high").Select(e => e.Kind));
    }

    private static Bench Settled(Resume resume) => Bench.WoodBerry(plant => Bench.EachActuator(plant, a => a with { Safe = -0.25 }) with
    {
        Resume = resume,
        HoldFor = TimeSpan.FromMinutes(5),
        Interlock = new InterlockSettings(new TagSettings { Device = "rack", Table = Table.Discrete, Address = 0, Type = TagType.Bit }),
    }).Run(1).Set("xD", 1).Run(900);
}

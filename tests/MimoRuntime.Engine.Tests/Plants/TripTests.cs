using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

public class TripTests
{
    private static readonly PlantModel Lag = PlantModel.Unnamed(TimeUnit.Second, TransferMatrix.Parse(["2 exp(-3s)/(30s+1)"]));

    [Fact]
    public void The_manual_mirrors_the_table_of_modes()
    {
        var page = File.ReadAllText(Repository.PathOf("docs/operation.md"));
        var rows = ModeTable.Transitions.GroupBy(transition => transition.From).Select(from => $"| `{RuntimeJson.Spell(from.Key)}` | "
            + string.Join(", ", from.Select(way => $"{RuntimeJson.Spell(way.Event).Replace('-', ' ')} → `{RuntimeJson.Spell(way.To)}`"))
            + " |");

        Assert.All(rows, row => Assert.True(page.Contains(row), row));
    }

    [Theory]
    [InlineData(49, true)]
    [InlineData(30, true)]
    [InlineData(10, false)]
    public void A_sensor_that_is_bad_most_of_the_time_has_failed_however_often_auto_is_chosen(int badInFifty, bool fails)
    {
        using var bench = Loop(a => a with { Safe = -0.5 }).Run(1);
        var scan = 0;
        bench.Run(10, () =>
        {
            bench.Broken[0] = scan++ % 50 < badInFifty;
            if (bench.Loop(0).TargetMode == Mode.Auto)
            {
                bench.Do(new SetMode("p", null, Mode.Auto));
            }
        });

        Assert.Equal(fails ? (-0.5, Mode.Manual) : (0, Mode.Auto), (bench.U[0], bench.Loop(0).TargetMode));
    }

    [Fact]
    public void A_flickering_sensor_does_not_lift_a_loop_off_safe_even_where_auto_always_resumes()
    {
        using var bench = Loop(a => a with { Safe = -0.5 }, plant => plant with { Resume = Resume.Always }).Run(1);
        var scan = 0;
        bench.Run(3, () => bench.Broken[0] = scan++ % 50 < 49);

        Assert.Equal(0, bench.Run(10, () => bench.Broken[0] = scan++ % 50 < 49).LargestMove);
        Assert.Equal(-0.5, bench.U[0]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(null)]
    public void A_start_under_a_tripped_interlock_never_writes_a_guess(bool? interlock)
    {
        using var bench = Loop(a => a with { Safe = -1, RatePerSecond = 0.01 }, RandomLoops.Guarded);
        bench.U[0] = -1;
        bench.ReadsBack = false;
        bench.Interlock = interlock;

        Assert.Equal(0, bench.Run(2).LargestMove);
        Assert.True(bench.Image.Outputs[0].Enabled);
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData(0.01, 11)]
    public void A_safe_value_is_written_although_the_read_back_never_comes(double? rate, int scans)
    {
        using var bench = Loop(a => a with { Safe = -1, RatePerSecond = rate }, RandomLoops.Guarded);
        bench.ReadBackIsSilent = true;
        bench.Interlock = true;

        Assert.Equal(-1, bench.Run(scans / 60.0).U[0]);
        Assert.True(bench.Run(1).Alarm(AlarmKind.ReadBack).Active);
    }

    [Fact]
    public void A_trip_offers_the_safe_value_to_a_device_that_has_been_lost_since_the_start_whatever_the_rate()
    {
        using var bench = Loop(a => a with { Safe = -1, RatePerSecond = 0.01 }, RandomLoops.Guarded);
        bench.Unwritable[0] = true;
        Assert.False(bench.Run(1).Image.Outputs[0].Enabled);

        bench.Interlock = true;

        Assert.Equal((true, -1), (bench.Run(0).Image.Outputs[0].Enabled, bench.Image.Outputs[0].Value));
    }

    [Theory]
    [InlineData(0.7, true)]
    [InlineData(-0.5, false)]
    public void A_read_back_that_contradicts_fresh_state_is_an_alarm_unless_it_is_the_safe_value(double reads, bool isDoubted)
    {
        using var bench = Loop(a => a with { Safe = -0.5 }, plant => plant with { Start = Mode.Manual }).Run(1).Set("u1", 0.2).Run(1);
        bench.U[0] = reads;

        Assert.Equal(isDoubted ? 0.2 : reads, bench.RestartFromSnapshot(Freshness.Recent, 3).Run(1).U[0]);
        Assert.Equal(isDoubted, bench.Alarm(AlarmKind.ReadBack) is not null);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void After_a_warm_start_a_ramped_loop_controls_to_the_retained_setpoint(int freshness)
    {
        using var bench =
            Loop(a => a, plant => Bench.EachMeasurement(plant, m => m with { RampPerSecond = 0.002 })).Run(1).Set("y1", 1).Run(20);
        var lowest = 1.0;

        bench.RestartFromSnapshot((Freshness)freshness, 30).Run(10, () => lowest = Math.Min(lowest, bench.Y[0]));

        Assert.Equal(1, lowest, 1e-3);
    }

    [Theory]
    [InlineData("limit")]
    [InlineData("dropout")]
    [InlineData("trip")]
    [InlineData("stop")]
    public void A_loop_without_integral_action_keeps_its_bias(string upset)
    {
        var proportional = new DiagonalController(TimeUnit.Second, [new PidLoop(1.5, null)]);
        using var bench =
            new Bench(Lag, proportional, plant => Bench.EachActuator(RandomLoops.Guarded(plant), a => a with { Safe = -1 }), 1);
        bench.Run(1).Set("y1", 0.5);
        switch (upset)
        {
            case "limit": bench.Set("y1", 30).Run(10).Set("y1", 0.5); break;
            case "dropout": bench.Run(0.1).Broken[0] = true; break;
            case "trip": bench.Run(0.1).Interlock = true; break;
            default: bench.Run(0.1).Runtime.Core.Cycle.RunSafe(0); bench.RestartFromSnapshot(Freshness.Warm, 600); break;
        }

        bench.Run(0.5);
        bench.Broken[0] = false;
        bench.Interlock = false;

        // With a loop gain of 3, a proportional loop settles at three quarters of the way.
        Assert.Equal(0.375, bench.Run(0.1).Do(new SetMode("p", null, Mode.Auto)).Run(10).Y[0], 1e-6);
    }

    [Theory]
    [InlineData(1, 1, 1.5)]
    [InlineData(0.4, 1, 0.9)]
    [InlineData(0.4, 0, 0.4)]
    public void Setpoint_weights_scale_the_first_answer_to_a_step_and_leave_a_load_alone(double b, double c, double firstMove)
    {
        var loop = new PidLoop(1, 1e9, 0.5) { SetpointWeight = b, DerivativeWeight = c };
        using var weighted = new Bench(Lag, new DiagonalController(TimeUnit.Second, [loop]), RandomLoops.Wide, 1).Run(1);
        using var plain = new Bench(Lag, new DiagonalController(TimeUnit.Second, [new PidLoop(1, 1e9, 0.5)]), RandomLoops.Wide, 1).Run(1);
        weighted.Load[0] = plain.Load[0] = 0.3;
        Assert.Equal(plain.Run(0.2).U, weighted.Run(0.2).U);

        Assert.Equal(firstMove, weighted.Run(10).Set("y1", 1).Run(0).LargestMove, 1e-6);
    }

    private static Bench Loop(Func<ActuatorSettings, ActuatorSettings> actuator, Func<PlantSettings, PlantSettings>? change = null) => new(
        Lag,
        new DiagonalController(TimeUnit.Second, [new PidLoop(1, 30)]),
        plant => Bench.EachActuator(change?.Invoke(plant) ?? plant, actuator),
        scanSeconds: 1);
}

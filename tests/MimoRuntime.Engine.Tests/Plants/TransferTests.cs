using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

public class TransferTests
{
    [Theory]
    [MemberData(nameof(Structures.Names), MemberType = typeof(Structures))]
    public void Manual_to_auto_away_from_the_setpoint_does_not_bump(string structure)
    {
        using var bench = Structures.Bench(structure);
        bench.Do(new SetMode("p", null, Mode.Manual)).Set("reflux", 0.1).Run(300);
        Assert.True(Math.Abs(bench.Y[0]) > 1);

        bench.Do(new SetMode("p", null, Mode.Auto)).Run(0.1);
        Assert.InRange(bench.LargestMove, 0, 0.01);
        Assert.All(bench.Run(600).Y, y => Assert.Equal(0, y, 1e-3));
    }

    [Theory]
    [MemberData(nameof(Structures.Names), MemberType = typeof(Structures))]
    public void A_new_controller_and_its_rollback_take_over_without_a_bump(string structure)
    {
        using var bench = Bench.WoodBerry().Run(1).Set("xD", 1).Run(900);
        bench.Do(new ApplyController("p", new ControllerPlan(Structures.Named(structure)))).Run(50);
        Assert.InRange(bench.LargestMove, 0, 1e-6);
        Assert.Equal(2, bench.Runtime.Controllers("p").Count);

        bench.Do(new Rollback("p")).Run(50);
        Assert.InRange(bench.LargestMove, 0, 1e-6);
        Assert.Contains("no earlier controller", Assert.Throws<JobFailedException>(() => bench.Do(new Rollback("p"))).Message);
    }

    [Theory]
    [MemberData(nameof(Structures.Names), MemberType = typeof(Structures))]
    public void With_one_loop_in_manual_the_other_stays_free_of_offset(string structure)
    {
        using var bench = Structures.Bench(structure);
        bench.Do(new SetMode("p", "xB", Mode.Manual)).Set("steam", 0.1).Set("xD", 1).Run(900);
        Assert.Equal(1, bench.Y[0], 1e-3);
        Assert.Equal(0.1, bench.U[1]);
    }

    [Fact]
    public void A_loop_that_a_negative_relative_gain_leaves_unstable_holds_and_an_alarm_says_why()
    {
        var model = PlantModel.Unnamed(TimeUnit.Minute, TransferMatrix.Parse(["1/(5s+1)", "2/(5s+1)"], ["2/(5s+1)", "1/(5s+1)"]));
        var controller = new DiagonalController(
            TimeUnit.Minute, [new PidLoop(1, 5), new PidLoop(1, 5)], TransferMatrix.Constant(model.Matrix.StaticGain().Inverse()));
        using var bench = new Bench(model, controller).Run(1).Do(new SetMode("p", "y2", Mode.Manual)).Set("y1", 0.5).Run(60);
        Assert.Equal((ActualMode.Hold, HoldReason.NeedsOtherLoops, 0), (bench.Loop(0).Mode, bench.Loop(0).Reason, bench.U[0]));
        Assert.Contains("relative gain", bench.Alarm(AlarmKind.NeedsOtherLoops).Message);

        Assert.Equal(0.5, bench.Do(new SetMode("p", "y2", Mode.Auto)).Run(200).Y[0], 1e-3);
    }

    [Fact]
    public void An_actuator_never_moves_faster_than_its_rate_limit()
    {
        using var bench = Bench.WoodBerry(plant => Bench.EachActuator(plant, a => a with { RatePerSecond = 0.001 })).Run(1).Set("xD", 2)
            .Run(600);
        Assert.Equal(0.006, bench.LargestMove, 1e-12);
        Assert.Equal(2, bench.Y[0], 1e-3);
    }

    [Fact]
    public void A_setpoint_follows_its_ramp()
    {
        using var bench = Bench.WoodBerry(plant => Bench.EachMeasurement(plant, m => m with { RampPerSecond = 0.001 })).Run(1).Set("xD", 2);
        Assert.Equal(0.6, bench.Run(10).Loop(0).WorkingSetpoint, 1e-9);
        Assert.Equal(2, bench.Run(30).Loop(0).WorkingSetpoint);
    }

    [Fact]
    public void A_gap_in_time_is_counted_and_not_integrated()
    {
        using Bench steady = Structures.Bench("diagonal").Set("xD", 1), gapped = Structures.Bench("diagonal").Set("xD", 1);
        steady.Runtime.Scan();
        gapped.Runtime.Scan(skipped: 1000);
        Assert.Equal(steady.U, gapped.U);
        Assert.Equal(1000, gapped.Runtime.Status().Scan.Overruns);
        Assert.True(gapped.Alarm(AlarmKind.Overruns).Active);
        Assert.False(gapped.Run(30).Alarm(AlarmKind.Overruns).Active);
    }

    [Theory]
    [InlineData("xD", 51, "outside its range")]
    [InlineData("xD", double.NaN, "outside its range")]
    [InlineData("xd", 1, "It has xD, xB, reflux, steam")]
    [InlineData("steam", 0.5, "in auto")]
    public void A_value_that_cannot_be_set_changes_nothing(string name, double value, string cause)
    {
        using var bench = Bench.WoodBerry().Run(1);
        Assert.Contains(cause, Record.Exception(() => bench.Set(name, value)).Message);
        Assert.Equal(0, bench.Run(10).LargestMove);
    }
}

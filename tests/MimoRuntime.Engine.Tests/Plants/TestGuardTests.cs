using MimoRuntime.Blocks.Experiments;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

/// <summary>An experiment that asks for the same move on every actuator, however unreasonable.</summary>
internal sealed record Push(double Move) : ExperimentPlan, IExperiment
{
    public bool Done => false;

    public ReadOnlySpan<double> Report => [double.NaN, 7];

    public override IExperiment Build(int loops, double scanSeconds) => this;

    public void Step(ReadOnlySpan<double> measurements, Span<double> moves) => moves.Fill(Move);
}

public class TestGuardTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_test_stays_within_the_test_step_and_ends_at_a_limit_with_auto_back(bool closedLoop)
    {
        using var bench = Bench.WoodBerry(plant => Bench.EachMeasurement(plant, m => m with { Limits = new Interval(-0.5, 0.5) })).Run(1);
        bench.Do(new BeginTest("p", closedLoop)).Do(new RunExperiment("p", new Push(100))).Run(2);
        Assert.Equal([0.1, 0.1], bench.U);
        Assert.Equal(ActualMode.Tuning, bench.Loop(0).Mode);
        Assert.Equal([double.NaN, 7], bench.Runtime.Status().Plants["p"].Test.Report);

        Assert.InRange(bench.Run(30).LargestMove, 0, 0.005);
        Assert.Equal("xB is outside its limits of -0.5 to 0.5.", bench.Runtime.Status().Plants["p"].Test.Failure);
        Assert.Equal(0, bench.Run(600).Y[1], 1e-3);
    }

    [Fact]
    public void A_plant_in_manual_gets_its_actuators_back_when_a_measurement_goes_bad()
    {
        using var bench = Bench.WoodBerry(plant => plant with { Start = Mode.Manual }).Run(1).Set("steam", 0.3).Run(1);
        bench.Do(new BeginTest("p")).Do(new RunExperiment("p", new Push(-0.05))).Run(1).Broken[0] = true;
        Assert.Equal([0, 0.3], bench.Run(0.1).U);
        Assert.Contains("xD is bad", Assert.Throws<JobFailedException>(() => bench.Do(new RunExperiment("p", new Push(0)))).Message);
    }

    [Fact]
    public void An_operator_takes_the_plant_from_a_test()
    {
        using var bench = Bench.WoodBerry().Run(1).Do(new BeginTest("p"));
        Assert.Contains("already", Assert.Throws<JobFailedException>(() => bench.Do(new BeginTest("p"))).Message);
        Assert.Equal(ActualMode.Manual, bench.Do(new SetMode("p", null, Mode.Manual)).Run(0.1).Loop(0).Mode);
    }
}

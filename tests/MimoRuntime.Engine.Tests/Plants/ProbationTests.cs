using MathNet.Numerics.Distributions;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

public class ProbationTests
{
    private static readonly Probation Watch = new(TimeSpan.FromMinutes(400), [0.06, 0.06]);

    // One over the crossover frequency of Tsay's loops.
    private static readonly Probation WithModel = Watch with { ResponseSeconds = [360, 360] };

    [Theory]
    [InlineData(3, "oscillated")]
    [InlineData(-1, "diverged")]
    public void A_bad_controller_gives_way_to_the_old_one_with_an_alarm(double gain, string verdict)
    {
        using var bench = Noisy().Do(new ApplyController("p", Scaled(gain), Probation: Watch)).Set("xD", 0.2).Run(400);
        Assert.Contains(verdict, bench.Alarm(AlarmKind.ProbationFailed).Message);
        Assert.Single(bench.Runtime.Controllers("p"));
        Assert.Equal(0.2, bench.Run(300).Y[0], 0.05);
    }

    [Fact]
    public void A_good_controller_passes_through_noise_steps_a_load_and_an_unreachable_setpoint()
    {
        using var bench = Noisy().Do(new ApplyController("p", Scaled(1), Probation: Watch)).Set("xD", 1).Run(80).Set("xB", -1).Run(80);
        bench.Load[0] = 0.1;
        bench.Run(80).Set("xD", 9).Run(150);
        Assert.True(bench.Runtime.Status().Plants["p"].OnProbation);

        Assert.False(bench.Run(20).Runtime.Status().Plants["p"].OnProbation);
        Assert.Null(bench.Alarm(AlarmKind.ProbationFailed));
    }

    [Fact]
    public void A_first_controller_that_oscillates_leaves_the_plant_in_manual_where_its_setpoints_now_need_it()
    {
        using var bench = new Bench(Testing.Plants.WoodBerry, null, plant => plant with { Start = Mode.Manual }).Run(1).Set("xD", 2);
        bench.Do(new ApplyController("p", Scaled(2.7), GoToAuto: true, Watch)).Run(800);

        Assert.Equal(ActualMode.Manual, bench.Loop(0).Mode);

        // The setpoints need 2 × 19.4/123.58 of reflux; before the controller came it stood at zero.
        Assert.Equal(0.314, bench.U[0], 0.05);
        Assert.Empty(bench.Runtime.Controllers("p"));
    }

    [Fact]
    public void A_first_controller_of_the_wrong_sign_leaves_the_actuators_where_it_found_them()
    {
        using var bench = new Bench(Testing.Plants.WoodBerry, null, plant => plant with { Start = Mode.Manual }).Run(1).Set("reflux", 0.1);
        bench.Run(200).Do(new ApplyController("p", Scaled(-1), GoToAuto: true, WithModel)).Run(400);

        Assert.Contains("diverged", bench.Alarm(AlarmKind.ProbationFailed).Message);
        Assert.Equal([0.1, 0], bench.U, (a, b) => Math.Abs(a - b) < 0.02);
    }

    [Theory]
    [MemberData(nameof(RandomLoops.Cases), MemberType = typeof(RandomLoops))]
    public void A_load_beyond_the_limits_is_not_blamed_on_the_controller_but_the_wrong_sign_is_found_at_rest(string structure, int seed)
    {
        Bench Watched(double sign)
        {
            var bench = RandomLoops.Bench(structure, seed, plant => Bench.EachMeasurement(plant, m => m with { Limits = new(-0.3, 0.3) }));
            var controller = bench.Settings.Plants[0].Controller;
            var margins = Design.ClosedLoop.Analyze(bench.Model, controller).Margins;
            var terms = new Probation(TimeSpan.FromHours(1), [.. margins.Select(_ => 0.02)])
            {
                ResponseSeconds = [.. margins.Select(own => 1 / own.GainCrossings[0].Frequency)],
            };
            bench.WithNoise(0.005, seed).Run(1).Do(new ApplyController("p", new ControllerPlan(controller), Probation: terms));
            bench.Sign = sign;
            return bench.Run(3);
        }

        foreach (var load in new[] { 0.9, -3 })
        {
            using var disturbed = Watched(1);
            disturbed.Load[0] = load;
            Assert.Null(disturbed.Run(30).Alarm(AlarmKind.ProbationFailed));
        }

        using var reversed = Watched(-1);
        Assert.Contains("diverged", reversed.Run(30).Alarm(AlarmKind.ProbationFailed)?.Message);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(2, true)]
    public void A_stable_controller_that_thrashes_its_actuator_is_taken_back(double derivativeMinutes, bool thrashes)
    {
        var nervous = new DiagonalController(TimeUnit.Minute, [new PidLoop(0.25, 5.5, derivativeMinutes), new PidLoop(-0.07, 6.3)]);
        using var bench = Noisy().Do(new ApplyController("p", new ControllerPlan(nervous), Probation: Watch)).Run(60);

        Assert.Equal(thrashes, bench.Alarm(AlarmKind.ProbationFailed)?.Message.Contains("very noisy actuator") == true);
    }

    [Fact]
    public void A_probation_outlasts_a_restart()
    {
        using var bench =
            Noisy().Do(new ApplyController("p", Scaled(1), Probation: Watch)).Run(100).RestartFromSnapshot(Freshness.Warm, 600);

        Assert.True(bench.Run(290).Runtime.Status().Plants["p"].OnProbation);
        Assert.False(bench.Run(20).Runtime.Status().Plants["p"].OnProbation);
    }

    private static ControllerPlan Scaled(double gain) =>
        new(Testing.Plants.TsayController with { Loops = [.. Testing.Plants.TsayController.Loops.Select(loop => loop.ScaleGain(gain))] });

    private static Bench Noisy()
    {
        var bench = Bench.WoodBerry(plant => Bench.EachMeasurement(plant, m => m with { Limits = new Interval(-10, 10) }));
        var noise = new Normal(0, 0.02, new Random(3));
        bench.Sensor = (_, value) => value + noise.Sample();
        return bench.Run(1);
    }
}

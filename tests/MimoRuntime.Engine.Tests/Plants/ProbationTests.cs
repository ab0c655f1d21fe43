using MathNet.Numerics.Distributions;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

public class ProbationTests
{
    private static readonly Probation Watch = new(TimeSpan.FromMinutes(400), [0.06, 0.06]);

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
    public void A_first_controller_that_fails_leaves_the_plant_in_manual_where_it_was()
    {
        using var bench = new Bench(Testing.Plants.WoodBerry, null, plant => plant with { Start = Mode.Manual }).Run(1).Set("reflux", 0.1)
            .Run(1);
        bench.Do(new ApplyController("p", Scaled(3), GoToAuto: true, Watch)).Run(400);
        Assert.Equal((ActualMode.Manual, 0.1, 0), (bench.Loop(0).Mode, bench.U[0], bench.U[1]));
        Assert.Empty(bench.Runtime.Controllers("p"));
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

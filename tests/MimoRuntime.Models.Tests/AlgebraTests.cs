using System.Numerics;
using System.Text.Json;

namespace MimoRuntime.Models.Tests;

public class AlgebraTests
{
    [Fact]
    public void Roots_of_widely_spread_lags_keep_their_digits()
    {
        var roots = Polynomial.Product([new(1, 400), new(1, 2), new(1, 0.01)]).Roots().Select(root => root.Real).Order().ToArray();
        Assert.Equal([-100, -0.5, -0.0025], roots, (a, b) => Math.Abs(a / b - 1) < 1e-10);
    }

    [Fact]
    public void The_series_of_a_lag_with_dead_time_matches_its_closed_form()
    {
        var series = Series.Of(TransferFunction.FirstOrder(2, 5, 3), 3);
        Assert.Equal([2, -2 * 8, 2 * (4.5 + 8 * 5)], new[] { series[0], series[1], series[2] });
    }

    [Fact]
    public void A_change_of_time_unit_keeps_the_response_at_the_same_true_frequency()
    {
        Complex perMinute = new(0, 0.3), perSecond = perMinute / 60;
        var loop = Plants.WoodBerry.Matrix.Evaluate(perMinute) * Plants.TsayController.Evaluate(perMinute);
        var same = Plants.WoodBerry.In(TimeUnit.Second).Matrix.Evaluate(perSecond) * Plants.TsayController.In(TimeUnit.Second).Evaluate(
            perSecond);
        Assert.Equal(0, (loop - same).FrobeniusNorm(), 1e-12);
    }

    [Fact]
    public void A_loop_left_alone_gets_the_inverse_of_its_own_gain()
    {
        var alone = LoopSubset.Of(Plants.TsayController, 0b10);
        Near.Percent(1 / -19.4, alone.StaticMixing()[0, 0], 1e-6);
    }

    [Fact]
    public void A_loop_with_a_negative_relative_gain_cannot_run_alone() =>
        Assert.Null(LoopSubset.Gain(TransferMatrix.Parse(["1", "2"], ["2", "1"]).StaticGain().Inverse(), 0b01));

    [Fact]
    public void A_controller_survives_JSON()
    {
        Controller written = Plants.TsayController with { Origin = new ControllerOrigin("eotf") { Lambda = [2, 3] } };
        var read = JsonSerializer.Deserialize<Controller>(JsonSerializer.Serialize(written));
        Assert.Equal(written.ToExpressions(), read.ToExpressions());
        Assert.Equal([2, 3], read.Origin.Lambda);
    }
}

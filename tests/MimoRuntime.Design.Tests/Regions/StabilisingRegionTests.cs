using MimoRuntime.Models;
using static MimoRuntime.Design.Tests.ClosedLoopTests;

namespace MimoRuntime.Design.Tests;

public class StabilisingRegionTests
{
    private static readonly DiagonalController Luan = new(TimeUnit.Minute, [new PiLeadLoop(0.157, 0.1), new PiLeadLoop(-0.1036, -0.002)]);

    [Fact]
    public void The_papers_ranges_and_boundary_are_reproduced()
    {
        var loops = EffectivePlant.Of(new PairedPlant(Plants.WoodBerry, null)).Select(own => new ReducedRegion(own.Reduce(1))).ToList();
        PaperValues.Match("-0.157 9.852", loops[0].ProportionalRange().Low, loops[0].ProportionalRange().High);
        PaperValues.Match("-0.3319 0.1036", loops[1].ProportionalRange().Low, loops[1].ProportionalRange().High);
        PaperValues.Match("-1.653", loops[0].Boundary(0.157, 1).Intercept);
    }

    [Theory]
    [InlineData(0.157, new[] { 1.0, 1.5, 1.66 }, new[] { true, true, false }, new[] { true, false, false })]
    [InlineData(1.5, new[] { 0.0 }, new[] { true }, new[] { true })]
    [InlineData(2.0, new[] { 0.0 }, new[] { true }, new[] { false })]
    [InlineData(5.0, new[] { 0.0 }, new[] { true }, new[] { false })]
    public void The_papers_region_holds_points_that_the_true_one_does_not(double kp, double[] kd, bool[] inPaper, bool[] stable)
    {
        var region = StabilisingRegion.Of(Plants.WoodBerry, Luan, 0, kp);
        Assert.Equal(inPaper, kd.Select(own => region.Paper.Polygon.Contains(new(0.1, own))));
        Assert.Equal(stable, kd.Select(own => region.Cells.Any(cell => cell.Contains(new(0.1, own)))));
        var (ki, derivative) = region.Paper.UnstablePoint.Value;
        Assert.False(
            ClosedLoop.IsStable(Plants.WoodBerry, Luan with { Loops = [new PidLoop(kp, kp / ki, derivative / kp), Luan.Loops[1]] }));
    }

    [Theory]
    [InlineData(2, 0.2)]
    [InlineData(2, 1.4)]
    [InlineData(-2, -1.4)]
    public void On_a_single_lag_with_dead_time_the_two_regions_are_the_same(double gain, double kp)
    {
        var model = PlantModel.Unnamed(TimeUnit.Second, TransferMatrix.Diagonal([TransferFunction.FirstOrder(gain, 3, 1)]));
        var region = StabilisingRegion.Of(model, Loops(new PidLoop(kp, 3)), 0);
        Assert.Null(region.Paper.UnstablePoint);
        Near.Percent(region.Paper.Polygon.Area, region.Cells.Sum(cell => cell.Area), 0.01);
        Near.Percent(region.Paper.Proportional.Low, region.Proportional.Value.Low, 1);
        Near.Percent(region.Paper.Proportional.High, region.Proportional.Value.High, 1);
    }

    [Fact]
    public void Without_dead_time_the_paper_has_no_region_and_the_true_one_has_no_end()
    {
        var region = StabilisingRegion.Of(Plant(["1/(s+1)"]), Loops(new PidLoop(1, 1)), 0);
        Assert.Null(region.Paper);
        Assert.True(region.Unbounded);
        Assert.Equal(double.PositiveInfinity, region.Proportional.Value.High);
    }
}

using System.Numerics;
using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests.Decoupling;

public class DecouplerTests
{
    [Fact]
    public void Wood_Berry_gets_the_decoupler_of_the_paper_less_its_common_minute()
    {
        var s = new Complex(0, 0.3);
        var difference = Decoupler.Adjugate(Plants.WoodBerry.Matrix).Evaluate(s) - Plants.TsayController.Decoupler.Evaluate(s);
        Assert.InRange(difference.FrobeniusNorm(), 0, 1e-12);
    }

    [Fact]
    public void Per_column_the_fast_loop_of_the_boiler_does_not_wait_for_the_slow_one()
    {
        // Equations 33 and 35.
        var boiler = Plants.Shipped("boiler").Matrix;
        Assert.Equal(10, Decoupler.Adjugate(boiler)[0, 0].DeadTime);
        var decoupler = Decoupler.Adjugate(boiler, CommonDelay.PerColumn);
        Assert.Equal([0, 0, 2], new[] { decoupler[0, 0].DeadTime, decoupler[0, 1].DeadTime, decoupler[1, 1].DeadTime });
    }

    [Theory]
    [InlineData(1, 1e-9)]
    [InlineData(3, 1e-9)]
    [InlineData(5, 1e-9)]
    [InlineData(6, 0.02)]
    [InlineData(8, 0.02)]
    public void The_product_is_det_G_over_det_G0_on_the_diagonal_and_nothing_beside_it(int size, double tolerance)
    {
        var random = new Random(size);
        var plant = new TransferMatrix(size, size, (i, j) =>
            TransferFunction.FirstOrder(
                (i == j ? 1 : 0) + random.NextDouble() - 0.5, 5 + 15 * random.NextDouble(), 1 + 3 * random.NextDouble()));
        var decoupler = Decoupler.Adjugate(plant);
        Assert.All(decoupler.Elements, element => Assert.InRange(element.Terms.Length, 1, Decoupler.MostTerms));
        Assert.Equal(Math.Sqrt(size), (plant.StaticGain() * decoupler.StaticGain()).FrobeniusNorm(), 1e-8);
        foreach (var s in new Complex[] { new(0, 0.005), new(0, 0.02), new(0, 0.05), new(0, 0.08) })
        {
            var expected = (plant.Evaluate(s).Determinant() / plant.StaticGain().Determinant()).Magnitude;
            var product = plant.Evaluate(s) * decoupler.Evaluate(s);
            Assert.All(product.EnumerateIndexed(), e => Assert.Equal(e.Item1 == e.Item2 ? 1 : 0, e.Item3.Magnitude / expected, tolerance));
        }
    }

    [Fact]
    public void A_singular_gain_is_bad_input_but_a_badly_scaled_one_is_not()
    {
        var singular = TransferMatrix.Parse(["0.1/(s+1)", "0.3/(2s+1)"], ["0.7/(3s+1)", "2.1/(s+1)"]);
        Assert.Contains("singular", Assert.Throws<BadInputException>(() => Decoupler.Adjugate(singular)).Message);

        var scaled = TransferMatrix.Parse(["2e-9/(s+1)", "1e-15/(2s+1)"], ["1e9/(3s+1)", "1e3/(s+1)"]);
        Assert.Equal(1e9, Decoupler.Adjugate(scaled)[0, 0].StaticGain, 1.0);
    }
}

using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

public class DeterminantZerosTests
{
    [Theory]
    [InlineData("wood-berry")]
    [InlineData("tyreus")]
    [InlineData("hvac")]
    [InlineData("skogestad")]
    public void A_plant_without_any_has_none(string name)
    {
        var found = DeterminantZeros.Of(Plants.Shipped(name).Matrix);
        Assert.Equal((0, false), (found.Zeros.Count, found.Endless));
    }

    [Fact]
    public void A_zero_in_every_element_is_a_double_zero() =>
        Assert.Equal([Complex.One, Complex.One], DeterminantZeros.Of(Plants.Shipped("jerome-ray").Matrix).Zeros);

    [Fact]
    public void A_zero_that_only_the_interaction_makes_matches_its_closed_form()
    {
        // det = (1 − 6/((s + 1)(s + 2)))/(s + 1)², which is zero at s = 1.
        var found = DeterminantZeros.Of(TransferMatrix.Parse(["1/(s+1)", "2/(s+1)^2"], ["3/((s+1)(s+2))", "1/(s+1)"]));
        Assert.Equal(1, Assert.Single(found.Zeros).Real, 1e-10);
    }

    [Fact]
    public void An_endless_chain_is_listed_from_the_origin_outwards()
    {
        // 1 − 4·e^(−2s) is zero at ln 2 + kπj.
        var found = DeterminantZeros.Of(TransferMatrix.Parse(["exp(-s)/(s+1)", "2exp(-2s)/(s+1)"], ["2exp(-2s)/(s+1)", "exp(-s)/(s+1)"]));
        Assert.True(found.Endless);
        Assert.All(
            found.Zeros.Where(zero => zero.Imaginary >= 0).Select((zero, k) => zero - new Complex(Math.Log(2), k * Math.PI)),
            error => Assert.Equal(0, error.Magnitude, 1e-9));
    }
}

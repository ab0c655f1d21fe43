using MimoRuntime.Models;
using static MimoRuntime.Design.Tests.ClosedLoopTests;

namespace MimoRuntime.Design.Tests;

public class ControllerCheckTests
{
    private static readonly TimeSpan Scan = TimeSpan.FromSeconds(0.01);

    // Tsay's controller has a gain margin of 2.65, so it takes 30 % more up to a factor of 2.04.
    [Theory]
    [InlineData(1.9, false)]
    [InlineData(2.2, true)]
    public void A_controller_that_30_percent_more_gain_would_upset_is_fragile(double factor, bool fragile) => Assert.Equal(
        fragile,
        ControllerCheck.Plan(Robust.MarginCheck.Scaled(Plants.TsayController, factor), Plants.WoodBerry, TimeSpan.FromSeconds(1)).Fragile);

    [Fact]
    public void A_controller_that_only_sampling_makes_unstable_is_refused_for_that() => Assert.Contains(
        "as sampled",
        Assert.Throws<JobFailedException>(() =>
            ControllerCheck.Plan(Loops(new PidLoop(9, 1)), Plant(["1/(s+1)"]), TimeSpan.FromSeconds(1))).Message);

    [Fact]
    public void A_wrong_sign_is_named() => Assert.Contains(
        "signs",
        Assert.Throws<JobFailedException>(() => ControllerCheck.Plan(Loops(new PidLoop(-1, 1)), Plant(["1/(s+1)"]), Scan)).Message);

    [Fact]
    public void A_controller_of_another_size_is_bad_input() =>
        Assert.Throws<BadInputException>(() => ControllerCheck.Plan(Loops(new PidLoop(1, 1)), Plants.WoodBerry, Scan));

    [Fact]
    public void Without_a_model_nothing_is_detuned() => Assert.Null(ControllerCheck.Plan(Plants.TsayController, null, Scan).Detuning);

    [Fact]
    public void A_loop_that_needs_the_other_is_detuned_until_it_is_safe_alone()
    {
        // Alone, loop 1 is 3·exp(−s)/s, which is stable up to π/2. The second loop, nearly perfect, leaves it a tenth of that.
        var plant = Plant(["exp(-s)/(s+1)", "0.9 exp(-s)/(s+1)"], ["1/(s+1)", "1/(s+1)"]);
        var plan = ControllerCheck.Plan(Loops(new PidLoop(3, 1), new PidLoop(40, 1)), plant, Scan);
        Assert.Equal([1, 0.25, 1, 1], plan.Detuning);
    }

    [Fact]
    public void A_loop_of_the_wrong_sign_may_never_run_alone()
    {
        var plant = Plant(["1/(s+1)", "2/(s+1)"], ["1/(s+1)", "1/(s+1)"]);
        Assert.Equal([1, 0, 1, 1], ControllerCheck.Plan(Loops(new PidLoop(-0.1, 1), new PidLoop(5, 1)), plant, Scan).Detuning);
    }

    [Fact]
    public void A_subset_is_judged_as_the_engine_forms_it()
    {
        var model = Plants.Shipped("shell");
        foreach (var options in new DesignOptions[] { new("eotf") { Decoupler = DecouplerKind.Adjugate }, new("two-dof") })
        {
            var controller = Designer.Design(model, options).Controller;
            var part = PlantModel.Unnamed(model.TimeUnit, model.Matrix.Take([0, 2], [0, 2]));
            var formed = new FeedbackLoop(part, LoopSubset.Of(controller, 0b101, 0.5), Scan).At(0.03).Complementary;
            Assert.True((new FeedbackLoop(model, controller, Scan).Subset(0b101, 0.5).At(0.03).Complementary - formed)
                .FrobeniusNorm() < 1e-7);
        }
    }
}

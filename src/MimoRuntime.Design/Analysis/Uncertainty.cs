using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Where an error Δ enters the plant.</summary>
public enum UncertaintyKind
{
    /// <summary>G + Δ.</summary>
    Additive,

    /// <summary>G·(I + Δ), as from the actuators.</summary>
    Input,

    /// <summary>(I + Δ)·G, as from the sensors.</summary>
    Output,
}

/// <summary>What a controller does under an uncertainty.</summary>
/// <param name="SpectralRadius">The peak of ρ(M·Δ).</param>
/// <param name="Robust">
/// Whether the loop is stable and that peak is below one, so that it stays stable for every part of Δ, of either sign.
/// </param>
/// <param name="Stable">The exact verdict on the plant with the whole of Δ, which can hold where the test fails.</param>
public sealed record UncertaintyTest(Peak SpectralRadius, bool Robust, bool Stable);

/// <summary>An error in the model, for the spectral-radius tests of Liu, Zhang and Gu (2005) and Liu, Zhang and Gao (2007).</summary>
/// <param name="Kind">Where it enters.</param>
/// <param name="Delta">Δ: stable, proper, of the plant's size and in its time unit.</param>
public sealed record Uncertainty(UncertaintyKind Kind, TransferMatrix Delta)
{
    /// <summary>Tests ρ(C·S·Δ), ρ(C·S·G·Δ) or ρ(T·Δ) against one at every frequency.</summary>
    /// <exception cref="BadInputException">Δ is not as it must be.</exception>
    public UncertaintyTest Test(PlantModel model, Controller controller, TimeSpan? scan = null)
    {
        var (loop, plant) = (new FeedbackLoop(model, controller, scan), model.Matrix);
        if (Delta.Rows != plant.Rows || Delta.Columns != plant.Rows || !Delta.Elements.All(element => element.IsStable && element.IsProper))
        {
            throw new BadInputException(
                $"The {DesignFlags.Spell(Kind)} uncertainty must be stable, proper and {plant.Rows} by {plant.Rows}, as the plant is.");
        }

        var change = Kind switch { UncertaintyKind.Additive => Delta, UncertaintyKind.Input => plant * Delta, _ => Delta * plant };
        var perturbed = model with { Matrix = new(plant.Rows, plant.Rows, (i, j) => plant[i, j] + change[i, j]) };
        var peak = new PeakSearch(loop, FrequencyScales.Of(Delta.Elements.SelectMany(element => element.Terms))).Of(Radius);
        return new UncertaintyTest(peak, peak.Value < 1 && loop.IsStable(), ClosedLoop.IsStable(perturbed, controller, scan));
    }

    internal double Radius(LoopPoint point)
    {
        var seen = Kind switch
        {
            UncertaintyKind.Additive => point.Control,
            UncertaintyKind.Input => point.Control * point.Plant,
            _ => point.Complementary,
        };
        return (seen * SmallMatrix.Build(Delta.Rows, (i, j) => Delta[i, j].Evaluate(point.S))).SpectralRadius();
    }

    /// <summary>
    /// The corollary of Liu, Zhang and Gu, which takes the interaction as an additive error on the diagonal of L = G·C. If each loop is
    /// stable alone, a radius below one at every frequency is enough for them to be stable together, but is not needed.
    /// </summary>
    internal static double InteractionRadius(LoopPoint point)
    {
        var loop = point.Plant * point.Controller;
        return SmallMatrix.Build(loop.Size, (i, j) => i == j ? 0 : loop[i, j] / (1 + loop[j, j])).SpectralRadius();
    }
}

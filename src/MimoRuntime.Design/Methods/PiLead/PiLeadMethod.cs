using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Methods.PiLead;

/// <summary>
/// Tsay's five steps computed from a model: (Kp + Ki/s)·(TN·s + 1)/(TD·s + 1) on every loop, behind adj(G)/det G(0). Not for an
/// ill-conditioned plant, on which no decoupler is safe.
/// </summary>
internal sealed class PiLeadMethod : IDesignMethod
{
    // With γ alone, it is γ that sets the speed, and these only keep the steps defined.
    private static readonly WantedMargins Loose = new(1.25, 15);

    public string Name => "pi-lead";

    public IReadOnlyList<string> Flags => ["gain-margin", "phase-margin", "per-channel"];

    public string? Refusal(PlantModel model, DesignOptions options) =>
        options.PhaseMargin >= 90 ? "it cannot promise a phase margin of 90° or more, since its integral alone lags by that much" : null;

    public Draft Design(PlantModel model, DesignOptions options)
    {
        var defaults = options.Gamma is null ? WantedMargins.Paper : Loose;
        var wanted = new WantedMargins(options.GainMargin ?? defaults.Gain, options.PhaseMargin ?? defaults.Phase, options.Gamma ?? 0);
        var decoupler = Decoupler.Adjugate(model.Matrix, options.PerChannel ? CommonDelay.PerColumn : CommonDelay.Whole);
        var plant = new DecoupledPlant(model, decoupler, options.Scan, options.PerChannel);

        // An exact decoupler gives every loop of a group the same channel.
        var channels = plant.PerLoop(group => plant.Channel(group[0]));
        var pi = plant.PerLoop(group =>
        {
            var kp = channels[group[0]].Margins(Channel.Unity).Gain / wanted.ProportionalGain;
            return new PiLeadLoop(kp, PiLeadSteps.IntegralGain([channels[group[0]]], kp, wanted.Gain));
        });
        var controller = plant.Complete(channels, pi, wanted);
        return new Draft(controller) { Notes = [.. plant.Groups.Select(Steps), .. plant.Notes(channels, pi, controller)] };

        string Steps(int[] group)
        {
            var (first, ultimate) = (group[0], channels[group[0]].Margins(Channel.Unity));
            return $"{string.Join(", ", group.Select(k => model.Outputs[k]))}: GM(0) = {Figure.Of(ultimate.Gain)} at T(0) = "
                + $"{Figure.Of(ultimate.Period)} {model.TimeUnit.Symbol()}; Kp = {Figure.Of(pi[first].Kp)} and Ki = "
                + $"{Figure.Of(pi[first].Ki)} leave PM(2) = {Figure.Of(channels[first].Margins(pi[first]).Phase, 3)}°.";
        }
    }
}

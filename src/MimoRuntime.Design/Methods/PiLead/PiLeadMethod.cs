using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Methods.PiLead;

/// <summary>
/// Tsay's five steps computed from a model: (Kp + Ki/s)·(TN·s + 1)/(TD·s + 1) on every loop, behind adj(G)/det G(0). Not for an
/// ill-conditioned plant, on which no decoupler is safe.
/// </summary>
internal sealed class PiLeadMethod : IDesignMethod
{
    // With γ or a peak sensitivity alone, it is that which sets the speed, and these only keep the steps defined.
    private static readonly WantedMargins Loose = new(1.25, 15);

    // Under a bound on noise, the first of these leads that keeps it: the paper's, the usual one of a derivative, a weak one, and none.
    private static readonly double[] LeadsOverLags = [100, 10, 3, 1];

    // With no lead left to give up, each round asks for as much more gain margin as the noise is too large, and this much more.
    private const double QuieterBy = 1.05;
    private const int MostQuietings = 8;

    public string Name => "pi-lead";

    public IReadOnlyList<string> Flags => ["gain-margin", "phase-margin", "per-channel"];

    public string? Refusal(PlantModel model, DesignOptions options) =>
        options.PhaseMargin >= 90 ? "it cannot promise a phase margin of 90° or more, since its integral alone lags by that much" : null;

    public Draft Design(PlantModel model, DesignOptions options)
    {
        var defaults = options.HasTarget ? Loose : WantedMargins.Paper;
        var ramps = Integrators.AnyRamps(model.Matrix);
        var wanted = new WantedMargins(options.GainMargin ?? defaults.Gain, options.PhaseMargin ?? defaults.Phase, options.Gamma ?? 0)
        {
            Sensitivity = options.PeakSensitivity ?? double.PositiveInfinity,
            Ramps = ramps,
        };

        // A level and a loop that settles cannot share one controller.
        var decoupler = ramps
            ? Decoupler.Dynamic(model.Matrix)
            : Decoupler.Adjugate(model.Matrix, options.PerChannel ? CommonDelay.PerColumn : CommonDelay.Whole);
        var plant = new DecoupledPlant(model, decoupler, options.Scan, options.PerChannel || ramps);

        // An exact decoupler gives every loop of a group the same channel.
        var channels = plant.PerLoop(group => ChannelOf(plant, group[0]));
        return options.Noise is { } noise ? Quiet(plant, channels, wanted, noise) : FiveSteps(plant, channels, wanted);
    }

    /// <summary>The ultimate gain of a loop that ramps is no measure of its speed, so its ultimate period is bounded instead.</summary>
    private static Channel ChannelOf(DecoupledPlant plant, int loop) => Integrators.Ramps(plant.Model.Matrix, loop)
        ? plant.Channel(loop, double.PositiveInfinity, Integrators.QuickTime(plant.Model.Matrix, loop))
        : plant.Channel(loop);

    private static Draft Quiet(DecoupledPlant plant, Channel[] channels, WantedMargins wanted, NoiseLimit noise)
    {
        for (var round = 0; round < LeadsOverLags.Length + MostQuietings; round++)
        {
            wanted = wanted with { LeadOverLag = LeadsOverLags[Math.Min(round, LeadsOverLags.Length - 1)] };
            var draft = FiveSteps(plant, channels, wanted);
            var loop = new FeedbackLoop(plant.Model, draft.Controller, plant.Scan);
            var excess = noise.Ratios(new PeakSearch(loop)).Max();
            if (excess <= 1)
            {
                return draft;
            }

            if (wanted.LeadOverLag == 1)
            {
                wanted = wanted with { Gain = QuieterBy * excess * Math.Max(wanted.Gain, loop.Margins().Min(margins => margins.Gain)) };
            }
        }

        throw new JobFailedException("no gains keep the bound on actuator noise behind this decoupler.");
    }

    private static Draft FiveSteps(DecoupledPlant plant, Channel[] channels, WantedMargins wanted)
    {
        var model = plant.Model;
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
            return $"{string.Join(", ", group.Select(k => model.Outputs[k]))}: the ultimate gain is {Figure.Of(ultimate.Gain)}, "
                + "at a period of "
                + $"{Figure.Of(ultimate.Period)} {model.TimeUnit.Symbol()}; Kp = {Figure.Of(pi[first].Kp)} and Ki = "
                + $"{Figure.Of(pi[first].Ki)} give a phase margin of {Figure.Of(channels[first].Margins(pi[first]).Phase, 3)}° "
                + "before the lead is added.";
        }
    }
}

using MimoRuntime.Models;

namespace MimoRuntime.Design.Methods.PiLead;

/// <summary>A model behind a decoupler, as the five steps see it, from a model and on line alike.</summary>
/// <param name="Model">G.</param>
/// <param name="Decoupler">P, in the model's time unit.</param>
/// <param name="Scan">Null for a continuous controller.</param>
/// <param name="PerChannel">Whether each loop gets a controller of its own.</param>
internal sealed record DecoupledPlant(PlantModel Model, TransferMatrix Decoupler, TimeSpan? Scan, bool PerChannel)
{
    private const int MostTightenings = 12;

    public int Size => Decoupler.Rows;

    /// <summary>The loops that share a controller.</summary>
    public IReadOnlyList<int[]> Groups => [.. Enumerable.Range(0, Size).Chunk(PerChannel ? 1 : Size)];

    /// <summary>One value per loop from one per group.</summary>
    public T[] PerLoop<T>(Func<int[], T> ofGroup) => [.. Groups.SelectMany(group => Enumerable.Repeat(ofGroup(group), group.Length))];

    /// <summary>A loop's response, padded to an ultimate gain and period within the bounds given.</summary>
    public Channel Channel(int loop, double mostGain = PiLeadSteps.MostUltimateGain, double leastPeriod = 0)
    {
        double? scan = Scan is { } period ? Model.TimeUnit.Count(period) : null;
        return PiLead.Channel.Of(Model.Matrix, Decoupler, loop, scan)
            .Padded(mostGain, Math.Max(leastPeriod, PiLeadSteps.LeastPeriodScans * scan ?? 0));
    }

    /// <summary>
    /// Step 4 and the exact check. A channel leaves out whatever coupling the decoupler lets through, so the channels are asked for more
    /// until the whole closed loop keeps the margins too.
    /// </summary>
    /// <exception cref="JobFailedException">It never does.</exception>
    public DiagonalController Complete(IReadOnlyList<Channel> channels, IReadOnlyList<PiLeadLoop> pi, WantedMargins wanted)
    {
        var asked = wanted;
        for (var round = 0; round < MostTightenings; round++)
        {
            var loops = PerLoop(group => PiLeadSteps.WithLead([.. group.Select(k => channels[k])], pi[group[0]], asked));
            var controller = new DiagonalController(Model.TimeUnit, loops, Decoupler);
            var exact = ClosedLoop.Analyze(Model, controller, Scan);
            var (gain, phase) = (exact.Margins.Min(loop => loop.Gain), exact.Margins.Min(loop => loop.Phase));
            var keepsGain = exact.Stable && gain >= 0.999 * wanted.Gain;
            var excess = exact.LoopSensitivities.Max() / wanted.Sensitivity;
            if (keepsGain && phase >= wanted.Phase - 0.05 && exact.Gamma >= wanted.Gamma * (1 - 1e-9) && excess <= 1)
            {
                return controller;
            }

            var reached = loops.Select((loop, k) => channels[k].Margins(loop)).ToArray();
            asked = asked with
            {
                Gain = keepsGain && round < MostTightenings / 2
                    ? asked.Gain
                    : reached.Min(loop => loop.Gain) * (exact.Stable ? Math.Clamp(wanted.Gain / gain, 1.02, 2) : 2),
                Phase = exact.Stable && phase < wanted.Phase
                    ? Math.Min(85, reached.Min(loop => loop.Phase) + wanted.Phase - phase)
                    : asked.Phase,
                Gamma = exact.Gamma < wanted.Gamma
                    ? Math.Min(1, reached.Min(loop => loop.Gamma) + wanted.Gamma - exact.Gamma)
                    : asked.Gamma,
                Sensitivity = exact.Stable && excess > 1 ? reached.Max(loop => loop.Sensitivity) / excess : asked.Sensitivity,
            };
        }

        throw new JobFailedException(
            "The decoupler leaves too much coupling for the whole loop to keep the margins. Use a method without one.");
    }

    /// <summary>What the user should know about how the result came to differ from the paper's recipe.</summary>
    public IEnumerable<string> Notes(IReadOnlyList<Channel> channels, IReadOnlyList<PiLeadLoop> pi, DiagonalController controller)
    {
        foreach (var group in Groups)
        {
            var (first, names) = (group[0], string.Join(", ", group.Select(k => Model.Outputs[k])));
            if (channels[first].Padding > 0)
            {
                yield return $"{names}: the dead time is too short to set a speed by, so the loop was tuned as if it had "
                    + $"{Figure.Of(channels[first].Padding, 2)} {Model.TimeUnit.Symbol()} more. Its margins are wider than asked.";
            }

            if (controller.Loops[first] is PiLeadLoop loop && loop.Ki < pi[first].Ki)
            {
                yield return $"{names}: no lead kept the margins with those PI gains, so Kp was lowered to "
                    + $"{Figure.Of(100 * loop.Kp / pi[first].Kp, 2)} % and Ki to {Figure.Of(100 * loop.Ki / pi[first].Ki, 2)} % of them.";
            }
        }
    }
}

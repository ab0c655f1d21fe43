using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>The exact check of a controller on every model of a problem. Nothing leaves this folder without passing it.</summary>
internal sealed class MarginCheck(RobustProblem problem)
{
    private const int MostBackOffs = 14;

    private readonly FeedbackLoop?[] loops = new FeedbackLoop?[problem.Models.Count];

    public static DiagonalController Scaled(DiagonalController controller, double factor) =>
        controller with { Loops = [.. controller.Loops.Select(loop => loop.ScaleGain(factor))] };

    /// <summary>Null unless the controller is stable and keeps the margins on every model.</summary>
    public RobustResult? Of(Controller controller)
    {
        var margins = new List<IReadOnlyList<LoopMargins>>();
        for (var model = 0; model < loops.Length; model++)
        {
            var loop = loops[model] = loops[model]?.With(controller) ?? new FeedbackLoop(problem.Models[model], controller, problem.Scan);
            var found = loop.IsStable() ? MarginSearch.Find(loop, stable: true) : null;
            if (found is null || !Array.TrueForAll(found, Keeps))
            {
                return null;
            }

            margins.Add(found);
        }

        // Margins taken one loop at a time say nothing of all gains rising at once.
        if (controller is DiagonalController diagonal && !loops[0]!.With(Scaled(diagonal, Math.Sqrt(problem.GainMargin))).IsStable())
        {
            return null;
        }

        // Far above what was asked, a margin's exact value is of no concern.
        var pairs = margins.SelectMany(other => other.Zip(margins[0])).ToArray();
        double Gain(LoopMargins loop) => Math.Min(loop.Gain, 1.5 * problem.GainMargin);
        double Phase(LoopMargins loop) => Math.Min(loop.Phase, problem.PhaseMargin + 20);
        return new RobustResult(
            controller,
            pairs.Max(pair => Math.Abs(Gain(pair.First) / Gain(pair.Second) - 1)),
            pairs.Max(pair => Math.Abs(Phase(pair.First) - Phase(pair.Second))));
    }

    /// <summary>Lowers all gains, by ever larger steps, until the controller passes; null if it never does.</summary>
    public RobustResult? BackedOff(DiagonalController controller) => Enumerable.Range(0, MostBackOffs)
        .Select(step => Of(step == 0 ? controller : Scaled(controller, Math.Exp(-0.015 * step * step))))
        .FirstOrDefault(result => result is not null);

    private bool Keeps(LoopMargins loop) =>
        loop.Gain >= problem.GainMargin && loop.Phase >= problem.PhaseMargin && loop.GainReduction <= 1 / problem.GainMargin;
}

using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>
/// Tunes all loops behind one decoupler. Each loop is tuned on the plant that it sees with the others closed, which changes as they are
/// tuned, so the loops take turns and approach their gains from below.
/// </summary>
internal sealed class LoopBalance
{
    private const int MostRounds = 7;
    private const double FirstShare = 0.4, Approach = 0.6;

    private readonly RobustProblem problem;
    private readonly PlantResponses plants;
    private readonly TransferMatrix? decoupler;
    private readonly SmallMatrix[][] decoupled;
    private readonly LoopSearch[] searches;
    private readonly double[] signs;

    public LoopBalance(RobustProblem problem, PlantResponses plants, TransferMatrix? decoupler)
    {
        (this.problem, this.plants, this.decoupler) = (problem, plants, decoupler);
        var mixing = decoupler is null
            ? [.. plants.Frequencies.Select(_ => SmallMatrix.Identity(problem.Size))]
            : plants.Of(decoupler, problem.Period, Hold.Linear);
        decoupled = [.. plants.Values.Select(plant => plant.Zip(mixing, (g, p) => g * p).ToArray())];
        signs = [.. Enumerable.Range(0, problem.Size).Select(i => Math.CopySign(1, decoupled[0][0][i, i].Real))];
        searches = [.. Enumerable.Range(0, problem.Size).Select(i => new LoopSearch(problem, plants.Frequencies, NoisePaths(mixing, i)))];
    }

    /// <summary>The controller, not yet checked exactly; null if some loop has no gain that suits every model.</summary>
    public DiagonalController? Tune()
    {
        var loops = searches.Select((search, i) => (LoopController)search.Best(Alone(i), plants.Slowest).ScaleGain(FirstShare)).ToArray();
        var interacting = true;
        for (var round = 0; round < MostRounds && interacting && loops.All(IsUsable); round++)
        {
            interacting = false;
            for (var i = 0; i < loops.Length; i++)
            {
                var best = searches[i].Best(WithOthersClosed(loops, i), plants.Slowest);
                var rise = best.Ki / loops[i].Gains.Ki;
                interacting |= Math.Abs(rise - 1) > 0.03;
                loops[i] = rise > 1.15 ? best.ScaleGain(Math.Pow(rise, Approach - 1)) : best;
            }
        }

        return loops.All(IsUsable)
            ? new(problem.Nominal.TimeUnit, [.. loops.Select((loop, i) => loop.ScaleGain(signs[i]))], decoupler)
            : null;
    }

    private static bool IsUsable(LoopController loop) => double.IsNormal(loop.Gains.Ki);

    private BodeCurve[] Alone(int loop) =>
        [.. decoupled.Select(plant => BodeCurve.Of([.. plant.Select(m => signs[loop] * m[loop, loop])]))];

    // Closing loop c turns M into M − M[:, c]·k/(1 + k·M[c, c])·M[c, :].
    private BodeCurve[] WithOthersClosed(LoopController[] loops, int open)
    {
        var size = problem.Size;
        var controllers = loops.Select((loop, i) => LoopSearch.Response(loop.ScaleGain(signs[i]), problem.Period, plants.Frequencies))
            .ToArray();
        return [.. decoupled.Select(plant => BodeCurve.Of([.. plant.Select(Seen)]))];

        Complex Seen(SmallMatrix plant, int frequency)
        {
            var rest = 1 * plant;
            for (var closed = 0; closed < size; closed++)
            {
                var gain = closed == open ? 0 : 1 / (1 / controllers[closed][frequency] + rest[closed, closed]);
                for (var cell = 0; cell < size * size && closed != open; cell++)
                {
                    if (Math.DivRem(cell, size) is var (row, column) && row != closed && column != closed)
                    {
                        rest[row, column] -= rest[row, closed] * gain * rest[closed, column];
                    }
                }
            }

            return signs[open] * rest[open, open];
        }
    }

    // White noise spreads its variance evenly up to half the sampling frequency.
    private double[][] NoisePaths(SmallMatrix[] mixing, int loop)
    {
        var frequencies = plants.Frequencies;
        double Band(int k) =>
            (frequencies[Math.Min(k + 1, frequencies.Length - 1)] - frequencies[Math.Max(k - 1, 0)]) / (2 * frequencies[^1]);
        return [.. problem.Jitter.Select((jitter, actuator) => mixing
            .Select((p, k) => Band(k) * SmallMatrix.SquaredMagnitude(p[actuator, loop] * problem.Noise[loop] / jitter)).ToArray())];
    }
}

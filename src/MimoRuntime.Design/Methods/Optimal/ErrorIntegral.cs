using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// The IAE of many candidate loops on one plant and scenario. It builds the plant once, and takes steps several times as long as
/// <see cref="TimeResponse"/>, making up for the half step of lag that the hold adds.
/// </summary>
internal sealed class ErrorIntegral
{
    private const int FewestSteps = 1200, MostSteps = 6000;

    private readonly MatrixBlock process;
    private readonly MatrixBlock? decoupler;
    private readonly (int Count, StepChange Step)[] steps;
    private readonly double period;
    private readonly int count;

    /// <param name="plant">The plant and its decoupler.</param>
    /// <param name="scenario">The steps.</param>
    /// <param name="scan">The scan in the model's unit, or zero.</param>
    public ErrorIntegral(PairedPlant plant, StepScenario scenario, double scan)
    {
        var fine = Math.Clamp(plant.NaturalLambda().Min() / 12, scenario.Until / MostSteps, scenario.Until / FewestSteps);
        period = Math.Max(scan, fine);
        count = Math.Max(1, (int)Math.Round(scenario.Until / period));
        var lag = (period - scan) / 2;
        process = new MatrixBlock(plant.Model.Matrix.Select(g => g.Delayed(-Math.Min(lag, g.DeadTime))), period, Hold.Constant);
        decoupler = plant.Mixing is null ? null : new MatrixBlock(plant.Mixing, period, Hold.Linear);
        steps = [.. scenario.Steps.OrderBy(step => step.Time).Select(step => ((int)Math.Round(step.Time / period), step))];
    }

    public double Of(IReadOnlyList<LoopController> loops)
    {
        var size = loops.Count;
        var pids = new PidBank([.. loops.Select(loop => new SampledLoop(loop, period))]);
        var lastDirectParts = default(LoopValues);
        double[] setpoints = new double[size], measurements = new double[size], actuators = new double[size], changes = new double[size];
        var moves = decoupler is null ? changes : new double[size];
        process.Reset();
        decoupler?.Reset();
        var sum = 0.0;
        for (int k = 0, next = 0; k < count; k++)
        {
            process.Step(actuators, measurements);
            for (; next < steps.Length && steps[next] is var (at, step) && at == k; next++)
            {
                (step.IsLoad ? actuators : setpoints)[step.Index] += step.Size;
            }

            for (var i = 0; i < size; i++)
            {
                sum += Math.Abs(setpoints[i] - measurements[i]);
            }

            for (var first = 0; first < size; first += Lanes.Count)
            {
                var running = System.Numerics.Vector<double>.AllBitsSet;
                var change = pids.Step(first, Lanes.Load(setpoints, first), Lanes.Load(measurements, first), running, out var direct);
                Lanes.Store(change + direct - lastDirectParts.Get(first), changes, first);
                lastDirectParts.Set(first, direct);
            }

            decoupler?.Step(changes, moves);
            for (var i = 0; i < size; i++)
            {
                actuators[i] += moves[i];
            }
        }

        return sum * period;
    }
}

using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

public class NyquistTestTests
{
    [Fact]
    public void The_verdict_agrees_with_a_time_simulation_on_500_random_loops()
    {
        var stable = 0;
        for (var seed = 0; seed < 500; seed++)
        {
            var source = new RandomLoops(seed);
            var (model, controller) = source.Next();

            // Half are judged as sampled. For the continuous half, the simulation takes its hold's half step out of the dead times.
            var sampled = seed % 2 == 0;
            var scan = TimeSpan.FromSeconds(sampled ? source.Between(0.1, 1.5) : 0.05);
            var plant = sampled ? model.Matrix : model.Matrix.Select(element => element.Delayed(-scan.TotalSeconds / 2));
            var verdict = ClosedLoop.IsStable(model, controller, sampled ? scan : null);
            Assert.True(
                verdict == ComesToRest(plant, controller, scan.TotalSeconds),
                $"Seed {seed} was judged {(verdict ? "stable" : "unstable")}.");
            stable += verdict ? 1 : 0;
        }

        Assert.InRange(stable, 150, 350);
    }

    [Fact]
    public void Each_gain_margin_of_a_random_stable_loop_is_where_the_verdict_turns()
    {
        var cases = Enumerable.Range(0, 150).Select(seed => new RandomLoops(seed).Next())
            .Where(own => own.Controller is DiagonalController && ClosedLoop.IsStable(own.Model, own.Controller)).ToList();
        Assert.True(cases.Count > 30);
        foreach (var (model, controller) in cases)
        {
            var diagonal = (DiagonalController)controller;
            var margin = ClosedLoop.Analyze(model, controller).Margins[0].Gain;
            bool StableAt(double factor) =>
                ClosedLoop.IsStable(model, diagonal with { Loops = [diagonal.Loops[0].ScaleGain(factor), .. diagonal.Loops.Skip(1)] });
            Assert.All(Enumerable.Range(1, 5), k => Assert.True(StableAt(Math.Pow(0.999 * margin, k / 5.0))));
            Assert.False(StableAt(1.001 * margin));
        }
    }

    /// <summary>
    /// Kicks every actuator, and runs until the motion has died out or blown up, or else shows its trend over a long time.
    /// </summary>
    private static bool ComesToRest(TransferMatrix plant, Controller controller, double scan)
    {
        var (process, block, size) = (
            new MatrixBlock(plant, scan, Hold.Constant), ControllerBlock.Build(controller, scan), controller.Size);
        double[] setpoints = new double[size], measurements = new double[size], actuators = new double[size];
        process.Step([.. actuators.Select((_, j) => 1 + 0.37 * j)], measurements);
        var peaks = new List<double>();
        while (peaks.Count < 40 && (peaks.Count == 0 || peaks[^1] / peaks[0] is > 1e-5 and < 1e5))
        {
            var peak = 0.0;
            for (var time = 0.0; time < 60; time += scan)
            {
                block.Step(setpoints, measurements, actuators);
                process.Step(actuators, measurements);
                for (var j = 0; j < size; j++)
                {
                    peak = Math.Max(peak, Math.Abs(actuators[j]));
                }
            }

            peaks.Add(peak);
        }

        return peaks.Count < 40 ? peaks.Count > 1 && peaks[^1] < peaks[0] : peaks.TakeLast(5).Max() < peaks.Skip(20).Take(5).Max();
    }
}

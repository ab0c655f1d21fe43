using MimoRuntime.Blocks;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Simulation;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class ComputeBenchmark : IBenchmark
{
    private const int SineLength = 1024, LoopSteps = 20_000_000, ScansInADay = 864_000;

    private static readonly (int Loops, double Target)[] Sizes = [(2, 1.5), (4, 1.0), (8, 0.7)];

    public string Name => "speed/compute";

    public string Summary => "A controller step, and a day on the virtual clock, beside plain C loops.";

    public void Run(Report report)
    {
        using var workshop = new Workshop();
        var settings = workshop.Columns("100 ms");

        // Other programs on the same core change these times by half, for seconds on end. So the rounds span ten seconds or more.
        var rounds = report.Brief ? 3 : 75;
        foreach (var (loops, target) in Sizes)
        {
            var controller = Widen((DiagonalController)settings.Plants[0].Controller!, loops);
            var baseline = workshop.Compile("plain_loops", $"-DLOOPS={loops}");
            var steps = LoopSteps / (loops * loops);
            var step = Compare(rounds, () => StepController(controller, settings.Scan, steps), () => Child.Run(baseline, "step", steps));
            report.Ratio($"One step of a {loops}×{loops} PI/Lead with decoupler", step.Medians(timing => timing.Ns), "ns", "C", target);
        }

        var column = workshop.Compile("plain_loops", "-DLOOPS=2");
        var day = Compare(rounds, () => RunADay(settings), () => Child.Run(column, "loop", ScansInADay));
        report.Ratio("24 h of Wood-Berry at 100 ms, virtual clock", day.Medians(timing => timing.Ns * ScansInADay / 1e6), "ms", "C", 5);
    }

    private static Rounds<Timing> Compare(int rounds, Func<Timing> ours, Func<string> baseline)
    {
        var timings = Rounds.Alternate(rounds, ours, () => Timing.Parse(baseline()));
        return Math.Abs(timings.Ours[0].Check / timings.Baseline[0].Check - 1) <= 1e-3
            ? timings
            : throw new JobFailedException($"The C loop computed something else: {timings.Baseline[0]}, against {timings.Ours[0]}.");
    }

    /// <summary>The column's controller, or its loops with a larger decoupler whose every element has a lag and most a dead time.</summary>
    private static DiagonalController Widen(DiagonalController column, int loops) => loops == column.Size
        ? column
        : new DiagonalController(
            column.TimeUnit,
            [.. Enumerable.Repeat(column.Loops[0], loops)],
            new TransferMatrix(loops, loops, (i, j) =>
                TransferFunction.Parse($"{(i == j ? 0.15 : -0.01)} exp(-{(3 * i + 5 * j) % 7}s) / ({10 + i + 2 * j}s + 1)")));

    private static Timing StepController(Controller controller, TimeSpan scan, int steps)
    {
        var block = ControllerBlock.Build(controller, scan);
        var size = block.Size;
        double[] SinesAt(int k) => [.. Enumerable.Range(0, size).Select(loop => Math.Sin(Math.Tau * k / SineLength + loop))];
        double[][] sines = [.. Enumerable.Range(0, SineLength).Select(SinesAt)];
        Span<double> setpoints = new double[size];
        Span<double> actuators = new double[size];
        var start = Environment.CpuUsage.TotalTime;
        for (var k = 0; k < steps; k++)
        {
            block.Step(setpoints, sines[k & (SineLength - 1)], actuators);
        }

        return new Timing((Environment.CpuUsage.TotalTime - start).TotalNanoseconds / steps, actuators[0]);
    }

    /// <summary>The engine's whole scan and the simulator, with ranges so wide that the loop stays linear, as the baseline's is.</summary>
    private static Timing RunADay(RuntimeSettings settings)
    {
        var plant = settings.Plants[0];
        using var runtime = VirtualPlant.Start(
            settings with
            {
                Plants = [plant with { Actuators =
                [.. plant.Actuators.Select(actuator => actuator with { Range = new(-100, 100) })] }]
            });
        runtime.Scan();
        runtime.Execute(new SetValue(plant.Name, "xD", 97), "benchmark");
        var (top, bottom, errors) = (runtime.Core.Cycle.Plants[0].Loops[0], runtime.Core.Cycle.Plants[0].Loops[1], 0.0);
        var start = Environment.CpuUsage.TotalTime;
        for (var scan = 0; scan < ScansInADay; scan++)
        {
            runtime.Scan();
            errors += Math.Abs(top.Setpoint - top.Measurement.Value) + Math.Abs(bottom.Setpoint - bottom.Measurement.Value);
        }

        return new Timing((Environment.CpuUsage.TotalTime - start).TotalNanoseconds / ScansInADay, errors * settings.Scan.TotalMinutes);
    }

    /// <param name="Ns">Processor time per step.</param>
    /// <param name="Check">A result on which both sides must agree.</param>
    private sealed record Timing(double Ns, double Check)
    {
        public static Timing Parse(string line) => new(double.Parse(line.Split()[0]), double.Parse(line.Split()[1]));
    }
}

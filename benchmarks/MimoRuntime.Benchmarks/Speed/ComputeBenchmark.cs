using MimoRuntime.Blocks;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Simulation;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class ComputeBenchmark : IBenchmark
{
    private const int SineLength = 1024, Steps = 10_000_000, ScansInADay = 864_000;

    public string Name => "speed/compute";

    public string Summary => "A controller step, and a day on the virtual clock, beside plain C loops.";

    public void Run(Report report)
    {
        using var workshop = new Workshop();
        var (settings, baseline, rounds) = (workshop.Columns("100 ms"), workshop.Compile("wood_berry"), report.Brief ? 3 : 15);
        var step = Rounds.Alternate(rounds, () => StepController(settings), () => Timing.Parse(Child.Run(baseline, "step", Steps)));
        var day = Rounds.Alternate(rounds, () => RunADay(settings), () => Timing.Parse(Child.Run(baseline, "loop", ScansInADay)));
        if (new[] { step, day }.Any(pair => Math.Abs(pair.Ours[0].Check / pair.Baseline[0].Check - 1) > 1e-3))
        {
            throw new JobFailedException(
                $"The C loops computed something else: {step.Ours[0]} {step.Baseline[0]} {day.Ours[0]} {day.Baseline[0]}.");
        }

        report.Ratio("One step of a 2×2 PI/Lead with decoupler", step.Medians(timing => timing.Ns), "ns", "C", 1.5);
        report.Ratio("24 h of Wood-Berry at 100 ms, virtual clock", day.Medians(timing => timing.Ns * ScansInADay / 1e6), "ms", "C", 5);
    }

    private static Timing StepController(RuntimeSettings settings)
    {
        var block = ControllerBlock.Build(settings.Plants[0].Controller!, settings.Scan);
        double[] sine = [.. Enumerable.Range(0, SineLength).Select(k => Math.SinCos(Math.Tau * k / SineLength)).SelectMany(
            p => new[] { p.Sin, p.Cos })];
        double[] setpoints = new double[2], actuators = new double[2];
        var start = Environment.CpuUsage.TotalTime;
        for (var k = 0; k < Steps; k++)
        {
            block.Step(setpoints, sine.AsSpan(2 * (k % SineLength), 2), actuators);
        }

        return new Timing((Environment.CpuUsage.TotalTime - start).TotalNanoseconds / Steps, actuators[0]);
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

using MimoRuntime.Blocks.Experiments;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>One tuning test, and the guards around its experiments. It is built off the scan thread and then belongs to the scan.</summary>
internal sealed class TestRun
{
    private const long UnattendedAfterMs = 300_000;

    private readonly Interval[] limits;
    private readonly Interval[] windows;
    private readonly double[] steps;
    private readonly double[] origins;
    private readonly double[] moves;
    private readonly string[] leftLimits, wentBad, outputFailed;
    private long attendedMs = Environment.TickCount64;

    public TestRun(PlantSettings plant, BeginTest request, object owner)
    {
        (Owner, ClosedLoop) = (owner, request.ClosedLoop);
        limits = [.. plant.Measurements.Select((m, i) => Within(m.Limits ?? m.Range, request.Limits?[i]))];
        steps = [.. plant.Actuators.Select((a, i) => Math.Min(a.TestStepOrDefault, request.TestSteps?[i] ?? double.PositiveInfinity))];
        windows = [.. plant.Actuators.Select(actuator => actuator.Range)];
        (origins, moves) = (new double[plant.Size], new double[plant.Size]);
        leftLimits = [.. plant.Measurements.Select((m, i) => $"{m.Name} is outside its limits of {limits[i].Low} to {limits[i].High}.")];
        wentBad = [.. plant.Measurements.Select(m => $"{m.Name} is bad.")];
        outputFailed = [.. plant.Actuators.Select(a => $"{a.Name} cannot be written.")];
    }

    /// <summary>The connection that began it.</summary>
    public object Owner { get; }

    public bool ClosedLoop { get; }

    public bool Running { get; private set; }

    public string? Failure { get; private set; }

    public IExperiment? Experiment { get; private set; }

    public long FirstSample { get; private set; }

    /// <summary>Whether nobody has read the plant's samples for minutes, as when the station hangs. Any thread.</summary>
    public bool Unattended => Environment.TickCount64 - Volatile.Read(ref attendedMs) > UnattendedAfterMs;

    /// <summary>Notes that somebody is following the test. Any thread.</summary>
    public void Renew() => Volatile.Write(ref attendedMs, Environment.TickCount64);

    public void Begin(Loop[] loops, long nextSample)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            var origin = origins[i] = loops[i].Actuator.Resting = loops[i].Actuator.Value;
            windows[i] = Within(windows[i], new Interval(origin - steps[i], origin + steps[i]));
        }

        (Running, FirstSample) = (true, nextSample);
    }

    public void Run(IExperiment experiment, long nextSample) => (Experiment, FirstSample) = (experiment, nextSample);

    public void End(string? failure) => (Running, Failure) = (false, failure);

    /// <summary>Why the test must not go on, or null.</summary>
    public string? Obstacle(Loop[] loops)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            var obstacle = loops[i].Measurement.Quality == Quality.Bad ? wentBad[i]
                : !limits[i].Contains(loops[i].Measurement.Value) ? leftLimits[i]
                : !loops[i].Actuator.Ready || loops[i].Actuator.Failed ? outputFailed[i]
                : !double.IsFinite(moves[i]) ? "The test asked for a move that is not a number."
                : null;
            if (obstacle is not null)
            {
                return obstacle;
            }
        }

        return null;
    }

    /// <summary>
    /// Moves the actuators for one scan. Controller and experiment together stay within the test step of where the test began.
    /// </summary>
    /// <param name="loops">The plant's loops.</param>
    /// <param name="measurements">Their values.</param>
    /// <param name="controlled">In a closed-loop test: in, the controller's demands; out, as much of them as it got.</param>
    /// <param name="outputs">The plant's output image.</param>
    public void Step(Loop[] loops, ReadOnlySpan<double> measurements, Span<double> controlled, Span<Output> outputs)
    {
        Experiment?.Step(measurements, moves);
        for (var i = 0; i < loops.Length; i++)
        {
            var basis = ClosedLoop ? controlled[i] = windows[i].Clamp(controlled[i]) : origins[i];
            if (double.IsFinite(moves[i]))
            {
                loops[i].Actuator.Move(windows[i].Clamp(basis + moves[i]), ref outputs[i]);
                moves[i] = Experiment is null ? 0 : loops[i].Actuator.Value - basis;
            }
        }
    }

    private static Interval Within(Interval configured, Interval? asked) =>
        asked is { } tighter ? new Interval(configured.Clamp(tighter.Low), configured.Clamp(tighter.High)) : configured;
}

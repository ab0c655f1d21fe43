using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>What a relay test on the decoupled plant adjusts from cycle to cycle.</summary>
internal enum Tracked
{
    /// <summary>Nothing: it measures the gain margin (steps 1 and 5).</summary>
    Nothing,

    /// <summary>The integral gain, until the gain margin is the one wanted (step 3, law 17).</summary>
    IntegralGain,

    /// <summary>A dead time, until the gain margin is one; the phase that it takes is the phase margin (steps 4 and 5, law 18).</summary>
    Delay,
}

/// <summary>Relays on all loops of the decoupled plant at once (Tsay, figure 1). Times are in seconds.</summary>
/// <param name="Decoupler">P.</param>
/// <param name="MostMoves">Per actuator, how far it may go.</param>
/// <param name="Loops">Per loop, its relay.</param>
/// <param name="Tracked">What the tracking law adjusts.</param>
/// <param name="WantedGainMargin">What the law steers the gain margin to.</param>
/// <param name="PerChannel">Gives each loop a law of its own, instead of one law on the loops' mean.</param>
internal sealed record TrackingPlan(
    TransferMatrix Decoupler, double[] MostMoves, LoopRelayPlan[] Loops, Tracked Tracked, double WantedGainMargin, bool PerChannel)
    : ExperimentPlan
{
    public override IExperiment Build(int loops, double scanSeconds) => new TrackingTest(this, scanSeconds);
}

/// <param name="Signal">The loop's measurement.</param>
/// <param name="Controller">K.</param>
/// <param name="Amplitude">Of the relay's output, in the measurement's unit, since G(0)·P(0) = I.</param>
/// <param name="Period">The period that the model expects.</param>
internal sealed record LoopRelayPlan(WatchedSignal Signal, PiLeadLoop Controller, double Amplitude, double Period)
{
    /// <summary>Half the width of the relay's dead band.</summary>
    public double Hysteresis { get; init; }

    /// <summary>The lag of the noise filter before the relay.</summary>
    public double Filter { get; init; }

    /// <summary>What shapes the relay's output: K's lead, or a gentler one where that would kick the actuators.</summary>
    public TransferFunction Lead { get; init; } = TransferFunction.Constant(1);

    /// <summary>A fixed dead time that counts as part of the plant, for one that has too little of its own.</summary>
    public double Padding { get; init; }

    /// <summary>Where law 18 starts.</summary>
    public double Delay { get; init; }

    /// <summary>d ln|L| / d arg L at the phase crossover, which corrects a cycle that does not lie at exactly −180°.</summary>
    public double Slope { get; init; }
}

/// <summary>One loop's results, as means over the later cycles of a test.</summary>
/// <param name="Period">Of the oscillation, in seconds.</param>
/// <param name="Response">Of the decoupled plant at that period, without K or any added dead time.</param>
/// <param name="Tracked">The integral gain or the dead time.</param>
/// <param name="Offset">How far the measurement's resting value has moved from the plan's centre.</param>
internal readonly record struct LoopFindings(double Period, Complex Response, double Tracked, double Offset)
{
    public const int Length = 5;

    public double Frequency => 2 * Math.PI / Period;

    public static LoopFindings Read(IReadOnlyList<double> report, int at) =>
        new(report[at], new Complex(report[at + 1], report[at + 2]), report[at + 3], report[at + 4]);

    public void Write(Span<double> report) =>
        (report[0], report[1], report[2], report[3], report[4]) = (Period, Response.Real, Response.Imaginary, Tracked, Offset);
}

internal enum TrackingOutcome
{
    Running,
    Settled,

    /// <summary>The cycles never agreed.</summary>
    Unsteady,

    /// <summary>The tracked value rests on one of its bounds.</summary>
    OnBound,

    /// <summary>A measurement or an actuator kept coming near its limit, however far the relays were turned down.</summary>
    NoRoom,
}

/// <summary>A tracking test's report: the outcome, the cycles so far, then each loop's findings.</summary>
internal sealed record TrackingFindings(TrackingOutcome Outcome, int Cycles, IReadOnlyList<LoopFindings> Loops)
{
    public const int HeaderLength = 2;

    public static TrackingFindings Read(IReadOnlyList<double> report) => report.Count < HeaderLength
        ? new(TrackingOutcome.Running, 0, [])
        : new(
            (TrackingOutcome)report[0],
            (int)report[1],
            [.. Enumerable.Range(0, report.Count / LoopFindings.Length)
                .Select(loop => LoopFindings.Read(report, HeaderLength + loop * LoopFindings.Length))]);
}

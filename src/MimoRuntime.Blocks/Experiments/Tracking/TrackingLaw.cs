using System.Numerics;

namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>
/// Tsay's laws 17 and 18 for a group of loops: once per cycle, x ← x·(α·GM/wanted + 1 − α), where GM is the loops' mean. Each update is
/// bounded, and so is x. The law has settled when the later half of its cycles agree with each other, and with the wanted margin.
/// </summary>
internal sealed class TrackingLaw
{
    public const int MostCycles = 60;

    // The paper's α and β.
    private const double Pace = 0.5;
    private const double MostChangePerCycle = 1.3, MostChange = 5;
    private const int SkippedCycles = 2, LeastCycles = 3, MostCyclesOnBound = 5;

    // The band widens from the tenth cycle on, so that a noisy plant gives a looser figure instead of none.
    private const double Band = 0.01, CyclesAtFullBand = 10;

    private readonly LoopRelay[] loops;
    private readonly Tracked tracked;
    private readonly double wanted, start;
    private readonly double[] margins = new double[MostCycles];
    private readonly LoopFindings[][] history;
    private double value;
    private int cyclesOnBound;

    public TrackingLaw(LoopRelay[] loops, Tracked tracked, double wanted)
    {
        (this.loops, this.tracked, this.wanted) = (loops, tracked, wanted);
        value = start = tracked == Tracked.Delay ? loops[0].Delay : loops[0].IntegralGain;
        history = [.. loops.Select(_ => new LoopFindings[MostCycles])];
    }

    public TrackingOutcome Outcome { get; private set; }

    public int Cycles { get; private set; }

    private int FirstCounted => Math.Max(SkippedCycles, Math.Min(Cycles / 2, Cycles - LeastCycles));

    /// <summary>Forgets the cycles so far, as after a change of amplitude.</summary>
    public void Restart() => Cycles = Outcome == TrackingOutcome.Running ? 0 : Cycles;

    /// <summary>Updates once every loop has finished a cycle, and says whether it did.</summary>
    public bool Step()
    {
        foreach (var loop in loops)
        {
            if (!loop.HasNewCycle || Outcome != TrackingOutcome.Running)
            {
                return false;
            }
        }

        var margin = 0.0;
        for (var i = 0; i < loops.Length; i++)
        {
            margin += loops[i].GainMargin(atPhaseCrossover: tracked != Tracked.Delay) / loops.Length;
            history[i][Cycles] = loops[i].LastCycle with { Tracked = value };
            loops[i].HasNewCycle = false;
        }

        margins[Cycles++] = margin;
        if (tracked != Tracked.Nothing && Cycles > SkippedCycles && double.IsFinite(margin))
        {
            Update(margin);
        }

        Outcome = cyclesOnBound >= MostCyclesOnBound ? TrackingOutcome.OnBound
            : HasSettled() ? TrackingOutcome.Settled
            : Cycles == MostCycles ? TrackingOutcome.Unsteady
            : TrackingOutcome.Running;
        return true;
    }

    /// <summary>The means over the counted cycles, for the group's loop with this index.</summary>
    public LoopFindings Findings(int loop)
    {
        var (first, count) = (FirstCounted, Cycles - FirstCounted);
        var (period, logRatio, sum, offset) = (0.0, Complex.Zero, 0.0, 0.0);
        for (var k = first; k < Cycles; k++)
        {
            var cycle = history[loop][k];
            (period, sum, offset) = (period + cycle.Period, sum + cycle.Tracked, offset + cycle.Offset);
            logRatio += Complex.Log(cycle.Response / history[loop][first].Response);
        }

        return count > 0
            ? new(period / count, history[loop][first].Response * Complex.Exp(logRatio / count), sum / count, offset / count)
            : default;
    }

    private void Update(double margin)
    {
        var asked = value * Math.Clamp(Pace * margin / wanted + 1 - Pace, 1 / MostChangePerCycle, MostChangePerCycle);
        value = Math.Clamp(asked, start / MostChange, start * MostChange);
        cyclesOnBound = value == asked ? 0 : cyclesOnBound + 1;
        foreach (var loop in loops)
        {
            (loop.IntegralGain, loop.Delay) = tracked == Tracked.Delay ? (loop.IntegralGain, value) : (value, loop.Delay);
        }
    }

    private bool HasSettled()
    {
        var (first, count) = (FirstCounted, Cycles - FirstCounted);
        if (count < LeastCycles || cyclesOnBound > 0)
        {
            return false;
        }

        var (mean, meanSquare) = (0.0, 0.0);
        for (var k = first; k < Cycles; k++)
        {
            mean += margins[k] / count;
            meanSquare += margins[k] * margins[k] / count;
        }

        var band = Band * Math.Max(1, Cycles / CyclesAtFullBand);
        var error = Math.Sqrt(Math.Max(0, meanSquare - mean * mean) / (count - 1));
        return error < band * mean && (tracked == Tracked.Nothing || Math.Abs(mean / wanted - 1) < band);
    }
}

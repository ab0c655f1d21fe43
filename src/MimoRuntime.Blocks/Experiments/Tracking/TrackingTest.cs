namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>
/// Runs a <see cref="TrackingPlan"/>. Whenever an actuator or a measurement comes near its limit, it turns every relay down.
/// </summary>
internal sealed class TrackingTest : IExperiment
{
    private const double CutBack = 0.7, LeastAmplitudeShare = 0.05;

    private readonly TrackingPlan plan;
    private readonly LoopRelay[] loops;
    private readonly TrackingLaw[] laws;
    private readonly MatrixBlock decoupler;
    private readonly double[] drives, report;
    private readonly double scansPerCut;
    private double amplitudeShare = 1, scansToNextCut;

    public TrackingTest(TrackingPlan plan, double scanSeconds)
    {
        this.plan = plan;
        loops = [.. plan.Loops.Select(loop => new LoopRelay(loop, scanSeconds))];
        laws = [.. loops.Chunk(plan.PerChannel ? 1 : loops.Length)
            .Select(group => new TrackingLaw(group, plan.Tracked, plan.WantedGainMargin))];
        decoupler = new MatrixBlock(plan.Decoupler, scanSeconds, Hold.Linear);
        drives = new double[loops.Length];
        report = new double[TrackingFindings.HeaderLength + loops.Length * LoopFindings.Length];
        scansPerCut = plan.Loops.Max(loop => loop.Period) / 2 / scanSeconds;
    }

    public bool Done => (TrackingOutcome)report[0] != TrackingOutcome.Running;

    public ReadOnlySpan<double> Report => report;

    public void Step(ReadOnlySpan<double> measurements, Span<double> moves)
    {
        var crowded = false;
        for (var i = 0; i < loops.Length; i++)
        {
            drives[i] = loops[i].Step(measurements[i], amplitudeShare);
            crowded |= loops[i].IsNearLimit;
        }

        decoupler.Step(drives, moves);
        for (var j = 0; j < loops.Length; j++)
        {
            crowded |= Math.Abs(moves[j]) > plan.MostMoves[j];
            moves[j] = Math.Clamp(moves[j], -plan.MostMoves[j], plan.MostMoves[j]);
        }

        if (--scansToNextCut <= 0 && crowded)
        {
            TurnDown();
        }

        var changed = amplitudeShare < LeastAmplitudeShare;
        foreach (var law in laws)
        {
            changed |= law.Step();
        }

        if (changed && !Done)
        {
            Publish();
        }
    }

    private void TurnDown()
    {
        (amplitudeShare, scansToNextCut) = (amplitudeShare * CutBack, scansPerCut);
        foreach (var law in laws)
        {
            law.Restart();
        }
    }

    private void Publish()
    {
        var (outcome, cycles) = (TrackingOutcome.Settled, TrackingLaw.MostCycles);
        for (var i = 0; i < loops.Length; i++)
        {
            var law = laws[plan.PerChannel ? i : 0];
            law.Findings(plan.PerChannel ? 0 : i).Write(report.AsSpan(TrackingFindings.HeaderLength + i * LoopFindings.Length));
            cycles = law.Outcome == TrackingOutcome.Running || laws.Length == 1 ? Math.Min(cycles, law.Cycles) : cycles;
            if (law.Outcome > TrackingOutcome.Settled || (outcome == TrackingOutcome.Settled && law.Outcome == TrackingOutcome.Running))
            {
                outcome = law.Outcome;
            }
        }

        (report[0], report[1]) = ((double)(amplitudeShare < LeastAmplitudeShare ? TrackingOutcome.NoRoom : outcome), cycles);
    }
}

namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>A small step on one actuator, to learn which measurement answers most, in which direction, how far and how soon.</summary>
/// <param name="Actuator">Its index.</param>
/// <param name="MostMove">How far it may go. The step starts at an eighth of this, and doubles while nothing answers.</param>
/// <param name="Signals">The measurements.</param>
/// <param name="Wander">Per measurement, how far it may move by itself.</param>
/// <param name="LeastSeconds">A response that levels off sooner is not believed, since it may yet turn round.</param>
internal sealed record SignProbePlan(int Actuator, double MostMove, WatchedSignal[] Signals, double[] Wander, double LeastSeconds)
    : ExperimentPlan
{
    public override IExperiment Build(int loops, double scanSeconds) => new SignProbe(this, scanSeconds);
}

/// <param name="Leader">The measurement that has moved most for its room; −1 while none has moved.</param>
/// <param name="Response">How far it moved, with its sign.</param>
/// <param name="Move">The step that moved it.</param>
/// <param name="Seconds">How long that took.</param>
/// <param name="Levelled">Whether the response levelled off, rather than being cut short.</param>
internal readonly record struct ProbeFindings(int Leader, double Response, double Move, double Seconds, bool Levelled)
{
    public const int Length = 5;

    public static ProbeFindings Read(IReadOnlyList<double> report) =>
        report.Count < Length ? new(-1, 0, 0, 0, false) : new((int)report[0], report[1], report[2], report[3], report[4] != 0);

    public void Write(Span<double> report) =>
        (report[0], report[1], report[2], report[3], report[4]) = (Leader, Response, Move, Seconds, Levelled ? 1 : 0);
}

/// <summary>
/// It needs no time scale: it averages over windows that grow with the time elapsed, and calls a response level once the second half of
/// that time has added little to it.
/// </summary>
internal sealed class SignProbe : IExperiment
{
    private const double CutShortShare = 0.3, LevelShare = 0.25;
    private const int WindowsPerDoubling = 4, FirstDoublingScan = 512;

    private static readonly double WindowGrowth = Math.Pow(2, 1.0 / WindowsPerDoubling) - 1;

    private readonly SignProbePlan plan;
    private readonly double scanSeconds;
    private readonly SpikeGate[] gates;
    private readonly double[] sums;
    private readonly double[,] earlierMeans;
    private readonly double[] report = new double[ProbeFindings.Length];
    private double move;
    private long scans, windowStart, windows, nextDoubling = FirstDoublingScan;

    public SignProbe(SignProbePlan plan, double scanSeconds)
    {
        (this.plan, this.scanSeconds, move) = (plan, scanSeconds, plan.MostMove / 8);
        gates = [.. plan.Signals.Select(signal => new SpikeGate(signal))];
        sums = new double[gates.Length];
        earlierMeans = new double[WindowsPerDoubling, gates.Length];
        Publish(-1, 0, levelled: false);
    }

    public bool Done { get; private set; }

    public ReadOnlySpan<double> Report => report;

    public void Step(ReadOnlySpan<double> measurements, Span<double> moves)
    {
        scans++;
        for (var i = 0; i < gates.Length && !Done; i++)
        {
            var (deviation, signal) = (gates[i].Step(measurements[i]), plan.Signals[i]);
            sums[i] += deviation;
            if (Math.Abs(deviation) > CutShortShare * signal.Room + 3 * signal.Noise || gates[i].IsNearLimit)
            {
                Publish(i, Math.CopySign(CutShortShare * signal.Room, deviation), levelled: false);
                Done = true;
            }
        }

        if (!Done && scans - windowStart >= Math.Max(4, WindowGrowth * windowStart))
        {
            CloseWindow();
        }

        moves.Clear();
        moves[plan.Actuator] = Done ? 0 : move;
    }

    private void CloseWindow()
    {
        var count = scans - windowStart;
        var slot = windows++ % WindowsPerDoubling;
        var (leader, largest, response, gained) = (-1, 0.0, 0.0, 0.0);
        for (var i = 0; i < gates.Length; i++)
        {
            var (mean, signal) = (sums[i] / count, plan.Signals[i]);
            var stands = Math.Abs(mean) > plan.Wander[i] + signal.Noise * Math.Max(2, 12 / Math.Sqrt(count));
            if (stands && Math.Abs(mean) / signal.Room > largest)
            {
                (leader, largest, response, gained) = (i, Math.Abs(mean) / signal.Room, mean, mean - earlierMeans[slot, i]);
            }

            (earlierMeans[slot, i], sums[i]) = (mean, 0);
        }

        windowStart = scans;
        Done = leader >= 0 && Math.Abs(gained) < LevelShare * Math.Abs(response) && scans * scanSeconds >= plan.LeastSeconds;
        Publish(leader, response, Done);
        if (leader < 0 && scans >= nextDoubling)
        {
            (move, nextDoubling) = (Math.Min(2 * move, plan.MostMove), 3 * scans);
        }
    }

    private void Publish(int leader, double response, bool levelled) =>
        new ProbeFindings(leader, response, move, scans * scanSeconds, levelled).Write(report);
}

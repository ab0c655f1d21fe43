namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>
/// A relay from one measurement to one actuator that oscillates to one side of rest. The bias gives the cycle a mean, without which the
/// static gain (Tsay, equation 14) would be 0/0. A wide hysteresis does the job of the paper's added delay, and also keeps noise out.
/// </summary>
/// <param name="Actuator">The actuator's index.</param>
/// <param name="Leader">The index of the measurement that switches the relay.</param>
/// <param name="Move">The relay's outward level; the other is half as large, and opposite.</param>
/// <param name="Reach">A deviation of the leader that <paramref name="Move"/> is known to reach, with its sign.</param>
/// <param name="FilterSeconds">The lag of the filter before the relay.</param>
/// <param name="Signals">The measurements.</param>
internal sealed record BiasedRelayPlan(int Actuator, int Leader, double Move, double Reach, double FilterSeconds, WatchedSignal[] Signals)
    : ExperimentPlan
{
    /// <summary>The level between the relay's two.</summary>
    public double Middle => Move / 4;

    public BiasedRelayPlan Scaled(double factor) => this with { Move = factor * Move, Reach = factor * Reach };

    public override IExperiment Build(int loops, double scanSeconds) => new BiasedRelay(this, scanSeconds);
}

/// <summary>
/// It is <see cref="Done"/> only if it has given up, with the actuator back at rest, because a measurement came near a limit. Its report
/// is that measurement's index.
/// </summary>
internal sealed class BiasedRelay(BiasedRelayPlan plan, double scanSeconds) : IExperiment
{
    private const double FarShare = 0.6, NearShare = 0.15;

    private readonly SpikeGate[] gates = [.. plan.Signals.Select(signal => new SpikeGate(signal))];
    private readonly double smoothing = scanSeconds / (scanSeconds + plan.FilterSeconds);
    private readonly double[] report = [-1];
    private double share;
    private bool outward = true;

    public bool Done => report[0] >= 0;

    public ReadOnlySpan<double> Report => report;

    public void Step(ReadOnlySpan<double> measurements, Span<double> moves)
    {
        for (var i = 0; i < gates.Length && !Done; i++)
        {
            gates[i].Step(measurements[i]);
            report[0] = gates[i].IsNearLimit ? i : -1;
        }

        share += smoothing * (gates[plan.Leader].Deviation / plan.Reach - share);
        outward = share < (outward ? FarShare : NearShare);
        moves.Clear();
        moves[plan.Actuator] = Done ? 0 : outward ? plan.Move : -plan.Move / 2;
    }
}

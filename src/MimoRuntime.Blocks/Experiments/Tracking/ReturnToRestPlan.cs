namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>Every actuator goes back to where it stood before the test.</summary>
internal sealed record ReturnToRestPlan : ExperimentPlan
{
    public override IExperiment Build(int loops, double scanSeconds) => new Rest();

    private sealed class Rest : IExperiment
    {
        public bool Done => true;

        public ReadOnlySpan<double> Report => [];

        public void Step(ReadOnlySpan<double> measurements, Span<double> moves) => moves.Clear();
    }
}

namespace MimoRuntime.Design;

/// <summary>What a search must keep to.</summary>
/// <param name="Gamma">The least γ, if any.</param>
/// <param name="Sensitivity">Without a γ, the highest peak of each loop's own sensitivity.</param>
/// <param name="NoiseGain">The most noise gain.</param>
internal sealed record RobustnessGoal(double? Gamma, double Sensitivity, double NoiseGain)
{
    public override string ToString() =>
        (Gamma is null ? $"a peak sensitivity of {Figure.Of(Sensitivity, 3)} in each loop" : $"gamma {Figure.Of(Gamma)}")
        + $" and a noise gain of at most {Figure.Of(NoiseGain, 3)}";
}

/// <summary>Watches a goal on a short list of frequencies, which grows by each peak that the exact check finds between them.</summary>
internal sealed class RobustnessBounds
{
    // The list aims this much inside the bounds, so that most of what passes it passes the exact check too.
    private const double Reserve = 1.001;
    private const int MostFrequencies = 400;

    private readonly RobustnessGoal goal;
    private readonly List<double> frequencies;
    private readonly bool startFallsOff;

    /// <param name="start">A loop of about the speed that the search will find.</param>
    /// <param name="goal">The bounds.</param>
    public RobustnessBounds(FeedbackLoop start, RobustnessGoal goal)
    {
        (this.goal, startFallsOff) = (goal, FallsOff(start));
        var busy = Math.Min(8 * start.Reach(0.9), start.Top);
        frequencies =
        [
            .. start.Scales.Grid(busy, 8).Where((frequency, k) => frequency > busy / 64 || k % 2 == 0),
            .. start.Scales.Grid(Math.Min(64 * busy, start.Nyquist), 1).Where(frequency => frequency > busy),
        ];
    }

    /// <summary>The logarithm of the worst ratio of a measure to its bound on the list; zero if all are kept.</summary>
    public double Excess(FeedbackLoop loop)
    {
        var worst = startFallsOff && !FallsOff(loop) ? 2 : 1 / Reserve;
        foreach (var frequency in frequencies)
        {
            worst = Ratio(loop.At(frequency), worst);
        }

        return Math.Max(0, Math.Log(worst * Reserve) - 1e-12);
    }

    /// <summary>The exact check.</summary>
    public bool AreKept(FeedbackLoop loop)
    {
        if (!loop.IsStable())
        {
            return false;
        }

        var peak = new PeakSearch(loop).Of(point => Ratio(point, 0.5));
        if (peak.Value > 1 + 1e-9 && frequencies.Count < MostFrequencies)
        {
            frequencies.Add(peak.Frequency);
        }

        return peak.Value <= 1 + 1e-9;
    }

    /// <summary>A continuous loop that keeps a gain of one at every frequency may be stable on paper, but no scan can run it.</summary>
    private static bool FallsOff(FeedbackLoop loop) => loop.Scan > 0 || loop.At(1024 * loop.Top).Envelope.HasRadiusBelow(0.7);

    /// <summary>σ̄ is costly, and never above the Frobenius norm.</summary>
    private static double AtLeast(double floor, SmallMatrix matrix, double scale) =>
        scale * matrix.FrobeniusNorm() <= floor ? floor : Math.Max(floor, scale * matrix.Norm());

    private double Ratio(LoopPoint point, double floor)
    {
        var worst = AtLeast(floor, point.Control, 1 / goal.NoiseGain);
        return goal.Gamma is { } gamma
            ? AtLeast(worst, point.Complementary, gamma)
            : Math.Max(worst, point.LoopSensitivity / goal.Sensitivity);
    }
}

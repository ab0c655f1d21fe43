namespace MimoRuntime.Design;

/// <summary>
/// The bounds that a search must keep: γ, or without one each loop's sensitivity, and the noise gain. They are watched on a short list of
/// frequencies, which grows by each peak that the exact check finds between them.
/// </summary>
internal sealed class RobustnessBounds
{
    // The list aims this much inside the bounds, so that most of what passes it passes the exact check too.
    private const double Reserve = 1.001;
    private const int MostFrequencies = 400;

    private readonly double? gamma;
    private readonly double noiseGain;
    private readonly List<double> frequencies;

    /// <param name="start">A loop of about the speed that the search will find.</param>
    /// <param name="gamma">The least γ, if any.</param>
    /// <param name="noiseGain">The most noise gain.</param>
    public RobustnessBounds(FeedbackLoop start, double? gamma, double noiseGain)
    {
        (this.gamma, this.noiseGain) = (gamma, noiseGain);
        var busy = Math.Min(8 * start.Reach(0.9), start.Top);
        var top = Math.Min(64 * busy, start.Nyquist);
        frequencies = [.. start.Scales.Grid(busy, 8).Where((frequency, k) => frequency > busy / 64 || k % 2 == 0), .. start.Scales.Grid(top, 1).Where(frequency => frequency > busy)];
    }

    /// <summary>The logarithm of the worst ratio of a measure to its bound on the list; zero if all are kept.</summary>
    public double Excess(FeedbackLoop loop)
    {
        var worst = 1 / Reserve;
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

    /// <summary>σ̄ is costly, and never above the Frobenius norm.</summary>
    private static double AtLeast(double floor, SmallMatrix matrix, double scale) =>
        scale * matrix.FrobeniusNorm() <= floor ? floor : Math.Max(floor, scale * matrix.Norm());

    private double Ratio(LoopPoint point, double floor)
    {
        var worst = AtLeast(floor, point.Control, 1 / noiseGain);
        return gamma is { } least ? AtLeast(worst, point.Complementary, least) : Math.Max(worst, point.LoopSensitivity / SpeedSearch.DefaultSensitivity);
    }
}

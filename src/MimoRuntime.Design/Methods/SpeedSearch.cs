using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Chooses how fast a design is: as the user's λ says, as fast as <c>--gamma</c> allows, or else safely.</summary>
/// <remarks>Robustness need not grow with λ: in a plant with strong interaction, slow loops can be as oscillatory as fast ones.</remarks>
internal sealed class SpeedSearch
{
    /// <summary>The peak of each loop's own sensitivity that a default design aims at. It implies margins of 2.25 and 32°.</summary>
    public const double DefaultSensitivity = 1.8;

    private const double Fastest = 1.0 / 64, VerySlow = 3, Slowest = 4096, Stride = 1.4142135623730951;

    // A default design goes at half the speed only for a peak that is lower by the sixth root of two, some 12 %.
    private const double RobustnessWeight = 6;

    private readonly PlantModel model;
    private readonly DesignOptions options;
    private readonly Func<PeakSearch, double> score;
    private FeedbackLoop? continuous, sampled;
    private JobFailedException? failure;
    private Trial best = new(1, null, 0);

    private SpeedSearch(PlantModel model, DesignOptions options, Func<PeakSearch, double>? score = null)
    {
        (this.model, this.options) = (model, options);
        this.score = score ?? (peaks => options.Gamma is { } gamma ? peaks.Gamma / gamma : DefaultSensitivity / peaks.LoopSensitivity);
    }

    /// <summary>
    /// The design at the given λ, or else at a common multiple of <paramref name="natural"/>. Sets <see cref="Draft.Lambda"/>.
    /// </summary>
    public static Draft OverLambda(
        PlantModel model, DesignOptions options, IReadOnlyList<double> natural, Func<IReadOnlyList<double>, Draft> design)
    {
        Draft At(IReadOnlyList<double> lambda) => design(lambda) with { Lambda = lambda };
        var search = new SpeedSearch(model, options);
        return options switch
        {
            { Lambda: { } given } => At(given),
            { Gamma: null } => search.Safe(Multiples(At, natural)),
            _ => search.Balanced(At, natural) ?? throw search.Failure(),
        };
    }

    /// <summary>The fastest stable design that reaches γ. With no γ, the design at scale one, slowed down if it is not robust.</summary>
    /// <param name="model">The plant.</param>
    /// <param name="options">Gives γ and the scan.</param>
    /// <param name="design">A larger scale gives a slower design. It may throw <see cref="JobFailedException"/> where it has none.</param>
    public static Draft OverScale(PlantModel model, DesignOptions options, Func<double, Draft> design)
    {
        var search = new SpeedSearch(model, options);
        return options.Gamma is null ? search.Safe(design) : search.Quickest(design) ?? throw search.Failure();
    }

    /// <summary>
    /// The fastest stable design whose <paramref name="score"/>, a measure of robustness, is at least one; null if there is none.
    /// </summary>
    public static Draft? Until(PlantModel model, DesignOptions options, Func<double, Draft> design, Func<PeakSearch, double> score) =>
        new SpeedSearch(model, options, score).Quickest(design);

    private static Func<double, Draft> Multiples(Func<IReadOnlyList<double>, Draft> design, IReadOnlyList<double> lambda) =>
        scale => design([.. lambda.Select(own => scale * own)]);

    private Draft Safe(Func<double, Draft> design)
    {
        static double Cost(Trial trial) => trial.Scale / Math.Pow(Math.Min(1, trial.Score), RobustnessWeight);
        var chosen = Try(design, 1);
        for (var scale = Stride; scale < Math.Min(Cost(chosen), Slowest); scale *= Stride)
        {
            var trial = Try(design, scale);
            chosen = Cost(trial) < Cost(chosen) ? trial : chosen;
        }

        return chosen.Score switch
        {
            0 => throw Failure(),
            < 0.7 =>
                chosen.Draft!.Noting("Warning: this method has no robust design on this plant at a useful speed. Look at the margins."),
            _ => chosen.Draft!,
        };
    }

    private Draft? Quickest(Func<double, Draft> design)
    {
        var trial = Try(design, 1);
        var found = trial.Meets ? trial : null;
        for (var last = 0.0; trial.Scale > Fastest * 1.01 && (trial.Meets || trial.Score > last);)
        {
            (last, trial) = (trial.Score, Try(design, trial.Scale / Stride));
            found = trial.Meets ? trial : found;
        }

        if (trial.Meets)
        {
            return trial.Draft!.Noting(
                "Gamma does not limit this method on this plant, so the search stopped at 64 times its default speed.");
        }

        for (var scale = Stride; found is null && scale < Slowest; scale *= scale < 30 ? Stride : 2)
        {
            found = Try(design, scale) is { Meets: true } slower ? slower : null;
        }

        for (var ratio = found?.Scale > 32.1 ? Stride : Math.Sqrt(Stride); found is not null && ratio > 1.0005; ratio = Math.Sqrt(ratio))
        {
            found = Try(design, found.Scale / ratio) is { Meets: true } faster ? faster : found;
        }

        return found?.Draft;
    }

    /// <summary>
    /// Where a common multiple reaches γ only very slowly, or not at all, other proportions between the loops may do better.
    /// </summary>
    private Draft? Balanced(Func<IReadOnlyList<double>, Draft> design, IReadOnlyList<double> natural)
    {
        double Slowness(IReadOnlyList<double>? lambda) =>
            lambda?.Zip(natural, (own, usual) => own / usual).Average() ?? double.PositiveInfinity;
        var common = Quickest(Multiples(design, natural));
        if (Slowness(common?.Lambda) < VerySlow || natural.Count == 1 || best.Score == 0)
        {
            return common;
        }

        var quickest = common;
        double Cost(double[] x)
        {
            double[] lambda = [.. natural.Select((usual, i) => usual * Math.Exp(4 * Math.Tanh(x[i] / 4)))];
            var trial = Try(Multiples(design, lambda), 1);
            quickest = trial.Meets && Slowness(lambda) < Slowness(quickest?.Lambda) ? trial.Draft : quickest;
            return trial.Score > 0
                ? Math.Log(Slowness(lambda)) - 2 * RobustnessWeight * Math.Log(Math.Min(1, trial.Score))
                : 1000 - x.Sum();
        }

        _ = EvolutionStrategy.Search(Cost, new double[natural.Count], 0.8, 50 * natural.Count, 0.03).LastOrDefault();
        return Slowness(quickest?.Lambda) < 0.9 * Slowness(common?.Lambda) ? Quickest(Multiples(design, quickest!.Lambda!)) : common;
    }

    private JobFailedException Failure() => best.Score == 0
        ? failure ?? new JobFailedException("no speed gives a stable closed loop. Try a decoupler, or --method optimal.")
        : new JobFailedException(
            $"no speed reaches gamma {Figure.Of(options.Gamma)}; the most is {Figure.Of(best.Score * options.Gamma, 3)}. "
            + "Ask for less, or try --method optimal. "
            + "Gamma depends on the measurements' units, and is small where they differ much in scale.");

    private Trial Try(Func<double, Draft> design, double scale)
    {
        try
        {
            var draft = design(scale);
            continuous = continuous?.With(draft.Controller) ?? new FeedbackLoop(model, draft.Controller);
            sampled = options.Scan is null
                ? null
                : sampled?.With(draft.Controller) ?? new FeedbackLoop(model, draft.Controller, options.Scan);
            var stable = continuous.IsStable() && sampled?.IsStable() != false;
            var trial = new Trial(scale, draft, stable ? score(new PeakSearch(sampled ?? continuous)) : 0);
            best = trial.Score > 1.002 * best.Score ? trial : best;
            return trial;
        }
        catch (JobFailedException error)
        {
            failure ??= error;
            return new Trial(scale, null, 0);
        }
    }

    /// <summary>A design and its robustness over that required, which is zero if it is unstable.</summary>
    private sealed record Trial(double Scale, Draft? Draft, double Score)
    {
        // With integral action γ is at most one, and reaches it only to within rounding.
        public bool Meets => Score >= 1 - 1e-9;
    }
}

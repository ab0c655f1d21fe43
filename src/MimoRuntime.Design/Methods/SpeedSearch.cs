using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Chooses how fast a design is: as the user's λ says, as fast as a robustness allows, or else safely.</summary>
/// <remarks>Robustness need not grow with λ: in a plant with strong interaction, slow loops can be as oscillatory as fast ones.</remarks>
internal sealed class SpeedSearch
{
    private const double Fastest = 1.0 / 64, VerySlow = 3, Slowest = 4096, Stride = 1.4142135623730951;

    // One loop's λ is shortened by this ratio at first, and found to within the second.
    private const double LoopStride = 2, LoopResolution = 1.02;

    // A default design goes at half the speed only for a peak that is lower by the sixth root of two, some 12 %.
    private const double RobustnessWeight = 6;

    private readonly PlantModel model;
    private readonly DesignOptions options;
    private readonly Func<PeakSearch, double> score;
    private FeedbackLoop? continuous, sampled;
    private JobFailedException? failure;
    private Attempt best = new(1, null, 0);

    private SpeedSearch(PlantModel model, DesignOptions options, Func<PeakSearch, double>? score = null)
    {
        this.model = model;
        this.options = options;
        this.score = score ?? RobustnessTarget.Of(options).Score;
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
            { HasTarget: false } => search.Safe(Multiples(At, natural)),
            { Gamma: null } => search.EachLoopAtItsLimit(At, natural) ?? throw search.Failure(),
            _ => search.Balanced(At, natural) ?? throw search.Failure(),
        };
    }

    /// <summary>The fastest stable design that reaches the target. With none, the design at scale one, slowed until it is robust.</summary>
    /// <param name="model">The plant.</param>
    /// <param name="options">Gives the target and the scan.</param>
    /// <param name="design">A larger scale gives a slower design. It may throw <see cref="JobFailedException"/> where it has none.</param>
    public static Draft OverScale(PlantModel model, DesignOptions options, Func<double, Draft> design)
    {
        var search = new SpeedSearch(model, options);
        return options.HasTarget ? search.Quickest(design) ?? throw search.Failure() : search.Safe(design);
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
        static double Cost(Attempt attempt) => attempt.Scale / Math.Pow(Math.Min(1, attempt.Score), RobustnessWeight);
        var chosen = Try(design, 1);
        for (var scale = Stride; scale < Math.Min(Cost(chosen), Slowest); scale *= Stride)
        {
            var attempt = Try(design, scale);
            chosen = Cost(attempt) < Cost(chosen) ? attempt : chosen;
        }

        return chosen.Score switch
        {
            0 => throw Failure(),
            < 0.7 =>
                chosen.Draft!.Noting("Warning: on this plant, this method is either fragile or very slow. Check the margins."),
            _ => chosen.Draft!,
        };
    }

    private Draft? Quickest(Func<double, Draft> design)
    {
        var attempt = Try(design, 1);
        var found = attempt.Meets ? attempt : null;
        for (var last = 0.0; attempt.Scale > Fastest * 1.01 && (attempt.Meets || attempt.Score > last);)
        {
            (last, attempt) = (attempt.Score, Try(design, attempt.Scale / Stride));
            found = attempt.Meets ? attempt : found;
        }

        if (attempt.Meets)
        {
            return attempt.Draft!.Noting(
                "Robustness does not limit this method on this plant, so the search stopped at 64 times its default speed.");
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
            var attempt = Try(Multiples(design, lambda), 1);
            quickest = attempt.Meets && Slowness(lambda) < Slowness(quickest?.Lambda) ? attempt.Draft : quickest;
            return attempt.Score > 0
                ? Math.Log(Slowness(lambda)) - 2 * RobustnessWeight * Math.Log(Math.Min(1, attempt.Score))
                : 1000 - x.Sum();
        }

        _ = EvolutionStrategy.Search(Cost, new double[natural.Count], 0.8, 50 * natural.Count, 0.03).LastOrDefault();
        return Slowness(quickest?.Lambda) < 0.9 * Slowness(common?.Lambda) ? Quickest(Multiples(design, quickest!.Lambda!)) : common;
    }

    /// <summary>
    /// A common multiple stops when the first loop reaches its peak sensitivity. Each of the others can then go on by itself.
    /// </summary>
    private Draft? EachLoopAtItsLimit(Func<IReadOnlyList<double>, Draft> design, IReadOnlyList<double> natural)
    {
        var found = Balanced(design, natural);
        for (var loop = 0; loop < natural.Count && natural.Count > 1 && found is not null; loop++)
        {
            for (var ratio = LoopStride; ratio > LoopResolution;)
            {
                double[] lambda = [.. found.Lambda!.Select((own, i) => i == loop ? own / ratio : own)];
                if (lambda[loop] >= Fastest * natural[loop] && Try(Multiples(design, lambda), 1) is { Meets: true } faster)
                {
                    found = faster.Draft!;
                }
                else
                {
                    ratio = Math.Sqrt(ratio);
                }
            }
        }

        return found;
    }

    private JobFailedException Failure()
    {
        if (best.Score == 0)
        {
            return failure ?? new JobFailedException("no speed gives a stable closed loop. Try a decoupler, or --method optimal.");
        }

        var target = RobustnessTarget.Of(options);
        if (options.Noise is not null)
        {
            return new JobFailedException($"no speed keeps both {target} and the bound on actuator noise.");
        }

        return new JobFailedException(target.Gamma is { } gamma
            ? $"no speed reaches {target}; the most is {Figure.Of(best.Score * gamma, 3)}. Ask for less, or try --method optimal. "
                + "Gamma depends on the measurements' units, and is small where they differ much in scale."
            : $"no speed keeps {target}; the least is {Figure.Of(target.Sensitivity / best.Score, 3)}. "
                + "Allow more, or try --method optimal.");
    }

    private double Score(PeakSearch peaks) => Math.Min(score(peaks), 1 / options.Noise?.Ratios(peaks).Max() ?? double.PositiveInfinity);

    private Attempt Try(Func<double, Draft> design, double scale)
    {
        try
        {
            var draft = design(scale);
            continuous = continuous?.With(draft.Controller) ?? new FeedbackLoop(model, draft.Controller);
            sampled = options.Scan is null
                ? null
                : sampled?.With(draft.Controller) ?? new FeedbackLoop(model, draft.Controller, options.Scan);
            var stable = continuous.IsStable() && sampled?.IsStable() != false;
            var attempt = new Attempt(scale, draft, stable ? Score(new PeakSearch(sampled ?? continuous)) : 0);
            best = attempt.Score > 1.002 * best.Score ? attempt : best;
            return attempt;
        }
        catch (JobFailedException error)
        {
            failure ??= error;
            return new Attempt(scale, null, 0);
        }
    }

    /// <summary>A design and its robustness over that required, which is zero if it is unstable.</summary>
    private sealed record Attempt(double Scale, Draft? Draft, double Score)
    {
        // With integral action γ is at most one, and reaches it only to within rounding.
        public bool Meets => Score >= 1 - 1e-9;
    }
}

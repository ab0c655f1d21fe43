using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Chooses how fast a design is: as the user's λ says, as fast as <c>--gamma</c> allows, or else safely.</summary>
internal sealed class SpeedSearch
{
    /// <summary>The peak of each loop's own sensitivity that a default design stays under. It implies margins of 2.25 and 32°.</summary>
    public const double DefaultSensitivity = 1.8;

    private const double Fastest = 1.0 / 64, Slowest = 4096;

    private readonly PlantModel model;
    private readonly DesignOptions options;
    private readonly Func<double, Draft> design;
    private FeedbackLoop? continuous, sampled;
    private JobFailedException? failure;
    private Trial? best;

    private SpeedSearch(PlantModel model, DesignOptions options, Func<double, Draft> design) =>
        (this.model, this.options, this.design) = (model, options, design);

    /// <summary>The design at the given λ, or else at a common multiple of <paramref name="natural"/>. Sets <see cref="Draft.Lambda"/>.</summary>
    public static Draft OverLambda(
        PlantModel model, DesignOptions options, IReadOnlyList<double> natural, Func<IReadOnlyList<double>, Draft> design)
    {
        Draft At(IReadOnlyList<double> lambda) => design(lambda) with { Lambda = lambda };
        return options.Lambda is { } given ? At(given) : OverScale(model, options, scale => At([.. natural.Select(own => scale * own)]));
    }

    /// <summary>
    /// The fastest stable design that reaches γ. With no γ, the design at scale one, slowed down if it is not robust.
    /// </summary>
    /// <param name="model">The plant.</param>
    /// <param name="options">Gives γ and the scan.</param>
    /// <param name="design">A larger scale gives a slower design. It may throw <see cref="JobFailedException"/> where it has none.</param>
    public static Draft OverScale(PlantModel model, DesignOptions options, Func<double, Draft> design) =>
        new SpeedSearch(model, options, design).Run();

    private Draft Run()
    {
        var trial = Try(1);
        if (trial.Meets && options.Gamma is null)
        {
            return trial.Draft!;
        }

        var (fast, slow) = trial.Meets ? Quicken(trial) : Slow(trial);
        if (!slow.Meets)
        {
            return Settle();
        }

        while (!fast.Meets && slow.Scale > fast.Scale * (options.Gamma is null ? 1.05 : 1.001))
        {
            trial = Try(Math.Sqrt(fast.Scale * slow.Scale));
            (fast, slow) = trial.Meets ? (fast, trial) : (trial, slow);
        }

        return fast.Meets
            ? fast.Draft!.Noting("Gamma does not limit this method on this plant, so the search stopped at 64 times its default speed.")
            : slow.Draft!;
    }

    private (Trial Fast, Trial Slow) Quicken(Trial slow)
    {
        var fast = Try(slow.Scale / 2);
        return fast.Meets && fast.Scale > Fastest ? Quicken(fast) : (fast, slow);
    }

    private (Trial Fast, Trial Slow) Slow(Trial fast)
    {
        var slow = Try(fast.Scale * 2);
        return slow.Meets || slow.Scale >= Slowest ? (fast, slow) : Slow(slow);
    }

    private Draft Settle()
    {
        if (best is null)
        {
            throw failure ?? new JobFailedException("no speed gives a stable closed loop.");
        }

        return options.Gamma is { } gamma
            ? throw new JobFailedException(
                $"no speed reaches gamma {Figure.Of(gamma)}; the most is {Figure.Of(best.Score * gamma, 3)}. Ask for less. "
                + "Gamma depends on the measurements' units, and is small where they differ much in scale.")
            : best.Draft!.Noting($"No speed keeps each loop's peak sensitivity under {Figure.Of(DefaultSensitivity)}. This is the most robust design found.");
    }

    private Trial Try(double scale)
    {
        try
        {
            var draft = design(scale);
            continuous = continuous?.With(draft.Controller) ?? new FeedbackLoop(model, draft.Controller);
            sampled = options.Scan is null ? null : sampled?.With(draft.Controller) ?? new FeedbackLoop(model, draft.Controller, options.Scan);
            if (!continuous.IsStable() || sampled?.IsStable() == false)
            {
                return new Trial(scale, draft, 0);
            }

            var peaks = new PeakSearch(sampled ?? continuous);
            var trial = new Trial(scale, draft, options.Gamma is { } gamma ? peaks.Gamma / gamma : DefaultSensitivity / peaks.LoopSensitivity);
            best = best is null || trial.Score > 1.02 * best.Score ? trial : best;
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

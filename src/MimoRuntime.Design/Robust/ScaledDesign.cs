using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>
/// Any design method, made as fast as the margins allow on every model: through its λ if it has one, or else through its gain.
/// </summary>
internal static class ScaledDesign
{
    private const int MostDoublings = 8, Bisections = 5;

    /// <exception cref="JobFailedException">The method cannot serve the plant, or keeps the margins at no speed.</exception>
    public static RobustResult Of(RobustProblem problem, DesignOptions options, SignalScales scales)
    {
        var takesMargins = Designer.Methods.Any(method => method.Name == options.Method && method.Flags.Contains("gain-margin"));
        options = takesMargins ? options with { GainMargin = problem.GainMargin, PhaseMargin = problem.PhaseMargin } : options;
        options = options with { Scan = problem.Scan };
        var (first, check) = (Design(options), new MarginCheck(problem));
        var result = first.Controller switch
        {
            { Origin: { Lambda: not null } origin } => Fastest(Slowed(origin), fastest: 0.125),
            DiagonalController diagonal => Fastest(slowness => Checked(first, MarginCheck.Scaled(diagonal, 1 / slowness)), fastest: 1),
            var other => Checked(first, other),
        };
        return result ?? throw new JobFailedException(
            $"The method {options.Method} cannot keep a gain margin of {Figure.Of(problem.GainMargin)} and a phase margin of "
            + $"{Figure.Of(problem.PhaseMargin)}° on this plant. Ask for smaller margins, or use the default design.");

        DesignResult Design(DesignOptions asked)
        {
            // Without a γ, only the search depends on the units. The other methods' notes should give gains in the plant's own.
            if (asked.Method != "optimal")
            {
                return Designer.Design(problem.Nominal, asked);
            }

            var design = Designer.Design(scales.Scaled(problem.Nominal), asked);
            return design with { Controller = scales.Unscaled(design.Controller) };
        }

        RobustResult? Checked(DesignResult design, Controller controller) =>
            check.Of(controller) is { } passed ? passed with { Notes = design.Notes } : null;

        Func<double, RobustResult?> Slowed(ControllerOrigin origin) => slowness =>
        {
            var slowed = origin.ScaleTime(slowness);
            try
            {
                var design = Design(options with { Lambda = slowed.Lambda, LambdaLoad = slowed.LambdaLoad });
                return Checked(design, design.Controller);
            }
            catch (JobFailedException)
            {
                // Too fast to be stable, which is one way to miss the margins.
                return null;
            }
        };
    }

    /// <summary>The passing design with the least slowness, searched outwards from one.</summary>
    private static RobustResult? Fastest(Func<double, RobustResult?> design, double fastest)
    {
        var (slowness, best) = (1.0, design(1));
        for (var doublings = 0; best is null && doublings < MostDoublings; doublings++)
        {
            best = design(slowness *= 2);
        }

        for (var (step, halvings) = (2.0, 0); best is not null && halvings <= Bisections;)
        {
            if (slowness / step >= fastest && design(slowness / step) is { } faster)
            {
                (slowness, best) = (slowness / step, faster);
            }
            else
            {
                (step, halvings) = (Math.Sqrt(step), halvings + 1);
            }
        }

        return best;
    }
}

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
        var wanted = problem.Wanted;
        bool Takes(string flag) => Designer.Methods.Any(method => method.Name == options.Method && method.Flags.Contains(flag));
        options = wanted.PeakSensitivity is not null && Takes("peak-sensitivity")
            ? options with { PeakSensitivity = wanted.PeakSensitivity }
            : Takes("gain-margin") ? options with { GainMargin = wanted.GainMargin, PhaseMargin = wanted.PhaseMargin }
            : options;
        var first = Design(options);
        var check = new MarginCheck(problem, new PlantResponses(problem));
        var result = first.Controller switch
        {
            { Origin: { Lambda: not null } origin } => Fastest(Slowed(origin), fastest: 0.125),
            DiagonalController diagonal => Fastest(slowness => Checked(first, check.Slowed(diagonal, 1 / slowness)), fastest: 1),
            var other => Checked(first, other),
        };
        return result ?? throw new JobFailedException($"It cannot keep {wanted} within the model's uncertainty.");

        DesignResult Design(DesignOptions asked)
        {
            asked = asked with { Scan = problem.Scan, Noise = problem.NoiseLimit };
            if (!Designer.DependsOnUnits(asked))
            {
                return Designer.Design(problem.Nominal, asked);
            }

            var design = Designer.Design(scales.Scaled(problem.Nominal), asked with { Noise = scales.Scaled(problem.NoiseLimit) });
            return design with { Controller = scales.Unscaled(design.Controller) };
        }

        RobustResult? Checked(DesignResult design, Controller controller) =>
            check.Of(controller) is { } passed ? passed with { Notes = design.Notes } : null;

        Func<double, RobustResult?> Slowed(ControllerOrigin origin) => slowness =>
        {
            try
            {
                var design = Design(DesignFlags.FromOrigin(origin.ScaleTime(slowness)));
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
        var slowness = 1.0;
        var best = design(slowness);
        for (var doublings = 0; best is null && doublings < MostDoublings; doublings++)
        {
            best = design(slowness *= 2);
        }

        for (var (step, halvings) = (2.0, 0); best is not null && halvings <= Bisections;)
        {
            if (slowness / step >= fastest && design(slowness / step) is { } faster)
            {
                slowness /= step;
                best = faster;
            }
            else
            {
                step = Math.Sqrt(step);
                halvings++;
            }
        }

        return best;
    }
}

using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>The fastest PI/Lead loops that are robust enough on every plant, behind the fullest decoupler that is safe.</summary>
internal sealed class RobustDesign
{
    /// <summary>
    /// Beyond this, an error of 10 % in an actuator's gain couples decoupled loops one to one (Skogestad and Morari 1987).
    /// </summary>
    private const double MostRelativeGain = 10;

    /// <summary>The full decoupler is worth this much slowness, since it alone keeps the loops apart while they move.</summary>
    private const double WorthOfDecoupling = 3;

    /// <summary>Below this relative gain, the other loops have more effect on a measurement than its own actuator has.</summary>
    private const double PoorRelativeGain = 0.5;

    private readonly RobustProblem problem;
    private readonly SteadyState steady;
    private readonly PlantResponses plants;
    private readonly MarginCheck check;

    private RobustDesign(RobustProblem problem)
    {
        this.problem = problem;
        steady = new SteadyState(problem);
        plants = new PlantResponses(problem);
        check = new MarginCheck(problem, plants);
    }

    /// <exception cref="JobFailedException">A sign is in doubt, or no structure is robust enough on every plant.</exception>
    public static RobustResult Fastest(RobustProblem problem) => new RobustDesign(problem).Choose()
        ?? throw new JobFailedException($"No PI/Lead controller keeps {problem.Wanted} within the model's uncertainty.");

    private static RobustResult? Noting(RobustResult? result, string? note) =>
        result is null || note is null ? result : result with { Notes = [.. result.Notes, note] };

    private static RobustResult? InDoubt(RobustResult? result) => result is null ? null : result with { DoubtCostsDecoupling = true };

    private RobustResult? Choose()
    {
        if (problem.Size == 1)
        {
            return Checked(Tuned(null));
        }

        if (steady.LargestRelativeGain <= MostRelativeGain)
        {
            return Decoupled() ?? InDoubt(Paired("no decoupler keeps the margins within the model's uncertainty"));
        }

        var danger =
            $"with a relative gain of {Figure.Of(steady.LargestRelativeGain, 3)}, a small error in an actuator's gain would undo a "
            + "decoupler";
        return Paired(danger)
            ?? Noting(Decoupled(), $"No pairing of single loops suits this plant, so it is decoupled, although {danger}.");
    }

    private RobustResult? Decoupled()
    {
        var full = FullDecoupler() is { } decoupler ? Checked(Tuned(decoupler)) : null;
        var simple = Tuned(steady.Inverse);
        double Slowness(Controller other) => steady.Sluggishness(full.Controller) / steady.Sluggishness(other);
        var result = full;
        if (full is null)
        {
            result = Noting(
                InDoubt(Checked(simple, Separation.AtRest)),
                "The decoupler is static (gains only): a dynamic one does not keep the margins within the model's uncertainty.");
        }
        else if (simple is not null && Slowness(simple.Controller) > WorthOfDecoupling && Checked(simple, Separation.AtRest) is { } faster
            && Slowness(faster.Controller) is > WorthOfDecoupling and var slowness)
        {
            result = Noting(
                faster,
                $"The decoupler is static (gains only): a dynamic one would make the loops {Figure.Of(slowness, 2)} times as slow.");
        }

        return Noting(Noting(result, RightHalfPlaneZero()), PairingAdvice());
    }

    private RobustResult? Paired(string reason)
    {
        if (steady.BestPairing is not { } pairing)
        {
            return null;
        }

        var crossed = new TransferMatrix(pairing.Length, pairing.Length, (j, i) => TransferFunction.Constant(pairing[i] == j ? 1 : 0));
        var pairs = pairing.Select((actuator, i) => $"{problem.Nominal.Inputs[actuator]} controls {problem.Nominal.Outputs[i]}");
        var result = Checked(Tuned(pairing.SequenceEqual(pairing.Order()) ? null : crossed), Separation.None);
        return Noting(
            Noting(result, $"The loops are not decoupled, because {reason}. Instead {string.Join(", ", pairs)}."), PairingAdvice());
    }

    /// <summary>
    /// Behind adj(G) every loop has the slowest lag of every row, and a PI/Lead copes with two. So that lag is first taken out of each row,
    /// as an integrator is: what decouples the rest decouples the plant, and each loop keeps only its own.
    /// </summary>
    private TransferMatrix? FullDecoupler()
    {
        var matrix = problem.Nominal.Matrix;
        var integrators = Integrators.PerRow(matrix);
        TransferFunction[] leads = [.. integrators.Select((count, i) =>
        {
            var terms = matrix[i, steady.BestPairing?[i] ?? i].Terms;
            var slowest = terms.SelectMany(term => term.Denominator).Where(factor => factor.Degree == 1).MaxBy(factor => factor[1]);
            var proper = Enumerable.Range(0, problem.Size).All(j => matrix[i, j].Terms.All(term => term.RelativeDegree > 0));
            return new TransferFunction(new Term(1, count == 0 && proper && slowest is not null ? [slowest] : [], []));
        })];
        var rest = new TransferMatrix(problem.Size, problem.Size, (i, j) => leads[i] * matrix[i, j]);
        return Decoupler.IsSingular(Integrators.Gain(rest)) ? null : Decoupler.Adjugate(rest, CommonDelay.PerColumn);
    }

    private Draft? Tuned(TransferMatrix? decoupler)
    {
        var balance = new LoopBalance(problem, plants, decoupler);
        return balance.Tune() is { } controller ? new Draft(controller, balance.CalmLoops) : null;
    }

    private RobustResult? Checked(Draft? draft, Separation separation = Separation.Always) =>
        draft is not null && check.BackedOff(draft.Controller) is { } result
            ? result with
            {
                Separation = separation,
                Notes = [.. problem.Averaging.Select(level => AveragingNote(level, draft.CalmLoops.Contains(level.Measurement)))],
            }
            : null;

    private string AveragingNote(AveragingLevel level, bool calm)
    {
        var name = problem.Nominal.Outputs[level.Measurement];
        var load = $"a sudden change of flow equal to {Figure.Of(level.Load, 3)} of {problem.Nominal.Inputs[level.Actuator]}";
        return calm
            ? $"{name} is under averaging control: {load} moves it by about {Figure.Of(level.Room, 2)}."
            : $"{name} has no room for averaging control, and is tuned as fast as the others: {load} may take it out of its limits.";
    }

    private string? PairingAdvice() =>
        steady.BestPairing is { } best && !best.SequenceEqual(best.Order()) && steady.ListedRelativeGain < PoorRelativeGain
            ? $"The listed pairing is poor: one loop has a relative gain of {Figure.Of(steady.ListedRelativeGain, 2)}. This controller "
                + "allows for that, but a loop that runs while another is in manual may not. List the actuators so that they pair "
                + $"{Pairing.Describe(problem.Nominal, best)}, and tune again."
            : null;

    /// <summary>A note on the slowest real one, where det G changes sign, if it is slow enough to matter beside the dead times.</summary>
    private string? RightHalfPlaneZero()
    {
        const double Faster = 10;
        var matrix = problem.Nominal.Matrix;
        var sign = Math.Sign(Integrators.Gain(matrix).Determinant());
        var slowest = problem.Period + matrix.Elements.SelectMany(element => element.Terms).Max(Integrators.Duration);
        var rate = plants.Frequencies.TakeWhile(rate => rate < Faster / slowest)
            .FirstOrDefault(rate => sign * matrix.Evaluate(rate).Determinant().Real < 0);
        return rate == 0
            ? null
            : $"The plant has an inverse response with a time constant of {Figure.Of(problem.Nominal.TimeUnit.Seconds() / rate, 3)} s, "
                + "and no controller can be much faster than that.";
    }

    private sealed record Draft(DiagonalController Controller, HashSet<int> CalmLoops);
}

using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>The fastest PI/Lead loops that keep the margins on every model, behind the fullest decoupler that is safe.</summary>
internal sealed class RobustDesign
{
    /// <summary>
    /// Beyond this, an error of 10 % in an actuator's gain couples decoupled loops one to one (Skogestad and Morari 1987).
    /// </summary>
    private const double MostRelativeGain = 10;

    private const double MostDecouplingError = 0.4;

    /// <summary>The full decoupler is worth this much slowness, since it alone keeps the loops apart while they move.</summary>
    private const double WorthOfDecoupling = 3;

    private readonly RobustProblem problem;
    private readonly SteadyState steady;
    private readonly PlantResponses plants;
    private readonly MarginCheck check;

    private RobustDesign(RobustProblem problem) =>
        (this.problem, steady, plants, check) = (problem, new SteadyState(problem), new PlantResponses(problem), new MarginCheck(problem));

    /// <exception cref="JobFailedException">No structure keeps the margins on every model.</exception>
    public static RobustResult Fastest(RobustProblem problem) => new RobustDesign(problem).Choose() ?? throw new JobFailedException(
        $"No PI/Lead controller keeps a gain margin of {Figure.Of(problem.GainMargin)} and a phase margin of "
            + $"{Figure.Of(problem.PhaseMargin)}° "
        + "on every plant that the data allow.");

    /// <summary>Whether the best estimate, if it were certain, would get a fuller decoupler than this result has.</summary>
    public static bool DoubtCostsDecoupling(RobustProblem problem, RobustResult result) => result.Separation < Separation.Always
        && new RobustDesign(problem with { Models = [problem.Nominal] }).Choose()?.Separation > result.Separation;

    private static RobustResult? Noting(RobustResult? result, string note) =>
        result is null ? null : result with { Notes = [.. result.Notes, note] };

    private RobustResult? Choose()
    {
        if (problem.Size == 1)
        {
            return Checked(Tuned(null));
        }

        var danger = steady.LargestRelativeGain > MostRelativeGain
            ? $"with a relative gain of {Figure.Of(steady.LargestRelativeGain, 3)}, a small error in an actuator's gain would undo a "
                + "decoupler"
            : steady.DecouplingError > MostDecouplingError
                ? $"the model is so uncertain that a decoupled loop's gain could be off by {Figure.Of(100 * steady.DecouplingError, 2)} %"
                : null;
        return danger is null
            ? Decoupled() ?? Paired("no decoupler keeps the margins on every plant that the data allow")
            : Paired(danger) ?? Noting(Decoupled(), $"No pairing of single loops suits this plant, so it is decoupled, although {danger}.");
    }

    private RobustResult? Decoupled()
    {
        var (full, simple) = (Tuned(Decoupler.Adjugate(problem.Nominal.Matrix, CommonDelay.PerColumn)), Tuned(steady.Inverse));
        var zero = RightHalfPlaneZero() is { } rate
            ? $"The plant has a right-half-plane zero with a time constant of {Figure.Of(problem.Nominal.TimeUnit.Seconds() / rate, 3)} s, "
                + "and no controller can be much faster than that."
            : null;
        var slowness = full is null || simple is null ? 1 : steady.Sluggishness(full) / steady.Sluggishness(simple);
        var faster = slowness > WorthOfDecoupling ? Checked(simple, Separation.AtRest) : null;
        var result = faster is not null
            && steady.Sluggishness(full!) > WorthOfDecoupling * steady.Sluggishness((DiagonalController)faster.Controller)
            ? Noting(faster, $"The decoupler is static: the full one would make the loops {Figure.Of(slowness, 2)} times as slow.")
            : Checked(full) ?? Noting(
                Checked(simple, Separation.AtRest),
                "The decoupler is static: the full one does not keep the margins on every plant that the data allow.");
        return zero is null ? result : Noting(result, zero);
    }

    private RobustResult? Paired(string reason)
    {
        if (steady.Pairing() is not { } pairing)
        {
            return null;
        }

        var crossed = new TransferMatrix(pairing.Length, pairing.Length, (j, i) => TransferFunction.Constant(pairing[i] == j ? 1 : 0));
        var pairs = pairing.Select((actuator, i) => $"{problem.Nominal.Inputs[actuator]} controls {problem.Nominal.Outputs[i]}");
        return Noting(
            Checked(Tuned(pairing.SequenceEqual(pairing.Order()) ? null : crossed), Separation.None),
            $"The loops are not decoupled, because {reason}. Instead {string.Join(", ", pairs)}.");
    }

    private DiagonalController? Tuned(TransferMatrix? decoupler) => new LoopBalance(problem, plants, decoupler).Tune();

    private RobustResult? Checked(DiagonalController? controller, Separation separation = Separation.Always) =>
        controller is not null && check.BackedOff(controller) is { } result ? result with { Separation = separation } : null;

    /// <summary>The slowest real one, where det G changes sign, if it is slow enough to matter beside the dead times.</summary>
    private double? RightHalfPlaneZero()
    {
        var (matrix, sign) = (problem.Nominal.Matrix, Math.Sign(problem.Nominal.Matrix.StaticGain().Determinant()));
        return plants.Frequencies.TakeWhile(rate => rate < 10 / plants.Slowest).Cast<double?>()
            .FirstOrDefault(rate => sign * matrix.Evaluate(rate!.Value).Determinant().Real < 0);
    }
}

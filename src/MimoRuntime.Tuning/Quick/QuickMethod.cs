using MimoRuntime.Blocks.Experiments.Quick;
using MimoRuntime.Design;
using MimoRuntime.Design.Robust;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning.Quick;

/// <summary>
/// One short test on all loops at once, near the frequencies at which they will cross over, and the fastest design that is robust over
/// what the test leaves uncertain.
/// </summary>
internal sealed class QuickMethod : ITuningMethod
{
    public string Name => "quick";

    public void Check(TuningRequest request)
    {
        if (request.PhaseMargin > 85)
        {
            throw new BadInputException(
                $"Integral action leaves no room for a phase margin of {request.PhaseMargin}°. Ask for at most 85.");
        }

        if (request is { Averaging.Count: > 0, Design: not null })
        {
            throw new BadInputException("--averaging belongs to the default design. Leave out --design.");
        }
    }

    public TuningResult Tune(TestRig rig, TuningRequest request)
    {
        if (request.Design is { } wanted)
        {
            Designer.RequireSize(wanted, rig.Plant.Size);
        }

        if (!request.Approach)
        {
            RequireInside(rig);
        }

        var running = request.Approach ? null : rig.ControllerInAuto();
        var closedLoop = running is not null;
        rig.Begin(closedLoop, request.Approach);
        rig.Report("measuring the noise", 0);
        var outcome = new QuickTest(rig, request, running).Run();

        // Where a controller is to take over, the keeper holds the plant until then.
        if (!request.Apply)
        {
            rig.End();
        }

        var (design, shortcoming) = request.Design is null ? (outcome.Design, null) : DesignedAsAsked(rig, request, outcome);
        var controller = design == outcome.Design
            ? SetpointWeights.Choose(outcome.Problem.Nominal, design.Controller, rig.Plant.Scan)
            : design.Controller;
        rig.End(closedLoop || shortcoming is not null ? null : Keeper.Balance(rig.Findings, rig.Plant.Size));

        var report = new ModelReport(rig.Plant, outcome.Model);
        var (curves, rms) = report.FreeRun();
        string[] warnings = [.. report.Warnings()];
        var model = outcome.Model.Data.LoadFit?.AddTo(outcome.Problem.Nominal, outcome.Model, rig.Plant.Loads.Select(load => load.Name));
        return new TuningResult((model ?? outcome.Problem.Nominal) with { Warnings = warnings }, controller)
        {
            Parameters = [.. report.Parameters()],
            Rms = rms,
            Fitted = curves,
            Noise = [.. outcome.Model.Data.Sensors.Select(sensor => sensor.Noise)],
            Figures = [.. Figures(outcome, design, report)],
            Notes = [.. Remarks(rig.Plant, closedLoop, outcome, design), .. design.Notes, .. warnings],
            Shortcoming = shortcoming,
        };
    }

    private static void RequireInside(TestRig rig)
    {
        var status = rig.Status();
        foreach (var (name, _, _, limits, _) in rig.Plant.Measurements)
        {
            if (status.Measurements[name] is { Quality: not Quality.Bad, Value: { } value } && !limits.Contains(value))
            {
                throw new JobFailedException(
                    $"{name} is outside its limits of {limits.Low} to {limits.High}. Bring it within them, or let --approach do that.");
            }
        }
    }

    /// <summary>The design by the method that was asked for; or, since the test must not be lost, the default one and why.</summary>
    private static (RobustResult Design, string? Shortcoming) DesignedAsAsked(TestRig rig, TuningRequest request, QuickOutcome outcome)
    {
        var method = request.Design!;
        rig.Report($"designing by {method}", 0.95);
        try
        {
            var options = new DesignOptions(method) { PerChannel = request.PerChannel && method == "pi-lead" };
            return (ScaledDesign.Of(outcome.Problem, options, rig.Plant.Scales()), null);
        }
        catch (Exception error) when (error is JobFailedException or BadInputException)
        {
            return (
                outcome.Design, $"The method {method} gave no controller. {error.Message} The model and the default controller are kept.");
        }
    }

    private static IEnumerable<TuningFigure> Figures(QuickOutcome outcome, RobustResult design, ModelReport report)
    {
        yield return new("uncertainty of the gain margins, %", 100 * design.Spread.Gain);
        yield return new("uncertainty of the phase margins, degrees", design.Spread.Phase);
        yield return new("new data foretold by the model, %", 100 * outcome.Validations.Min(validation => validation.Foretold));
        if (report.Band() is var (shortest, longest))
        {
            yield return new("shortest period at which the model holds", shortest, TimePower: 1);
            yield return new("longest period at which the model holds", longest, TimePower: 1);
        }
    }

    private static IEnumerable<string> Remarks(TestedPlant plant, bool closedLoop, QuickOutcome outcome, RobustResult design)
    {
        if (closedLoop)
        {
            yield return "The plant stayed in auto: the test was added to the running controller's output.";
        }

        if (!Sufficiency.IsPrecise(design))
        {
            yield return $"The margins are known only to within {Sufficiency.Describe(design.Spread)}, and the controller is slower to "
                + $"allow for that. {Advice.ForDoubt(plant, outcome.Model, outcome.Amplitudes)}";
        }
    }
}

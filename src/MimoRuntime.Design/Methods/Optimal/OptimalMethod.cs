using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// The PI or PID gains with the least IAE within bounds on robustness and noise gain, searched from the analytical designs.
/// </summary>
internal sealed class OptimalMethod : IDesignMethod
{
    // The default noise gain, as a multiple of that of a cautious PI. Ten is the usual limit on a derivative's gain.
    private const double PidNoise = 10, PiNoise = 5;
    private const int EvaluationsPerParameter = 450, MostEvaluations = 7000;

    public string Name => "optimal";

    public IReadOnlyList<string> Flags => ["form", "decoupler", "noise-gain", "tune-for"];

    public bool DependsOnUnits => true;

    public string? Refusal(PlantModel model, DesignOptions options) => PairedPlant.Refusal(model, options);

    public Draft Design(PlantModel model, DesignOptions options)
    {
        var plant = PairedPlant.Of(model, options);

        // A peak sensitivity is itself a cautious target, and the default design can be far slower than it allows.
        var cautious = Starts(plant, options with { Gamma = null })
            .Concat(Starts(plant, options with { Gamma = null, PeakSensitivity = null }))
            .FirstOrDefault()
            ?? throw new JobFailedException("no analytical design is stable on this plant, so the search has no start. Try a decoupler.");
        var frame = new FeedbackLoop(model, cautious, options.Scan);
        var peaks = new PeakSearch(frame);
        var noiseGain = options.NoiseGain ?? (options.Form == LoopForm.Pi ? PiNoise : PidNoise) * peaks.NoiseGain;
        var goal = new RobustnessGoal(RobustnessTarget.Of(options), noiseGain, options.Noise);

        // Where the default robustness is out of reach, that of the analytical design will do.
        var lesser = goal with { Target = new RobustnessTarget(null, 1.01 * peaks.LoopSensitivity) };
        var remedy = options.PeakSensitivity is null ? "Lower --gamma or raise --noise-gain." : "Raise --peak-sensitivity or --noise-gain.";
        return Search(plant, options, frame, goal)
            ?? (options.HasTarget ? null : Search(plant, options, frame, lesser))
            ?? throw new JobFailedException($"no gains were found with {goal}. {remedy}");
    }

    /// <summary>
    /// The steps to minimise the IAE of. Without a load among them, the search would take a level's integral action away.
    /// </summary>
    private static StepScenario Scenario(FeedbackLoop frame, DesignOptions options)
    {
        var model = frame.Model;
        var settling = StepScenario.SettlingTime(frame);
        var asked = StepScenario.Of(model, options.Steps, options.Until, options.Load || options.TuneFor == TuningGoal.Loads, settling);
        if (!Integrators.Any(model.Matrix) || asked.Steps.Any(step => step.IsLoad))
        {
            return asked;
        }

        var scale = asked.Steps.Max(step => Math.Abs(step.Size));
        var loads = StepScenario.InTurn(StepScenario.LoadSteps(model), settling);
        return new StepScenario(
            [.. asked.Steps, .. loads.Steps.Select(step => step with { Size = scale * step.Size, Time = asked.Until + step.Time })],
            asked.Until + loads.Until);
    }

    private static Draft? Search(PairedPlant plant, DesignOptions options, FeedbackLoop frame, RobustnessGoal goal)
    {
        var derivative = options.Form != LoopForm.Pi;
        var cautious = (DiagonalController)frame.Controller;
        var errors = new ErrorIntegral(plant, Scenario(frame, options), frame.Scan);
        var search = new GainSearch(frame, errors, new RobustnessBounds(frame, goal), derivative);
        var starts = Starts(plant, options).Append(cautious).ToList();
        starts.ForEach(start => search.Offer(start, search.Cost(start)));

        DiagonalController Widen(DiagonalController start) => derivative ? WithDerivative(start, plant) : start;
        var evaluations = Math.Min(MostEvaluations, EvaluationsPerParameter * plant.Size * (derivative ? 4 : 2));
        search.From(Widen(starts.MinBy(search.Cost)!), 0.4, evaluations);
        search.From(Widen(search.Best ?? cautious), search.Best is null ? 1 : 0.1, evaluations / 3);
        search.Simplify();
        return search.Best is not { } best ? null : new Draft(best).Noting(search.HasFiniteError
            ? $"The search kept to {goal}."
            : $"Warning: these gains keep to {goal}, but are not optimal: the steps last too long to simulate the fastest loop.");
    }

    /// <summary>The analytical PI designs that exist on this plant, each as fast as the options allow.</summary>
    private static IEnumerable<DiagonalController> Starts(PairedPlant plant, DesignOptions options)
    {
        var (model, analytical) = (plant.Model, options with { Form = LoopForm.Pi });
        var designs = new IDesignMethod[] { new EotfMethod(), new MultiloopMethod() }
            .Where(method => method.Refusal(model, analytical) is null && !(method.CancelsLags && plant.ForLoads))
            .Select(method => new Func<Draft>(() => method.Design(model, analytical)))
            .Append(() => SpeedSearch.OverLambda(model, analytical, plant.NaturalLambda(), lambda => Separate(plant, lambda)));
        foreach (var design in designs)
        {
            Draft draft;
            try
            {
                draft = design();
            }
            catch (JobFailedException)
            {
                continue;
            }

            yield return (DiagonalController)draft.Controller with { Decoupler = plant.Mixing };
        }
    }

    /// <summary>Each loop designed as if it were alone, which keeps its own sign where its relative gain is negative.</summary>
    private static Draft Separate(PairedPlant plant, IReadOnlyList<double> lambda) =>
        plant.Draft(lambda.Select((own, i) => plant.Loop(
            i,
            Series.Of(plant.Matrix[i, i], MaclaurinPid.Length),
            new WantedResponse(own, plant.RowLag(i) > 0 ? 0 : 1, plant.Matrix[i, i].DeadTime, []),
            LoopForm.Pi)));

    /// <summary>A design for loads can be far faster than the natural λ, and then its integral time tells its speed.</summary>
    private static DiagonalController WithDerivative(DiagonalController start, PairedPlant plant) => start with
    {
        Loops = [.. start.Loops.Cast<PidLoop>().Zip(plant.NaturalLambda(), (loop, natural) =>
        {
            var lambda = plant.ForLoads ? Math.Min(natural, loop.Ti / 3 ?? natural) : natural;
            return loop.Td > 0 ? loop : loop with { Td = lambda / 5, Tf = lambda / 25 };
        })],
    };
}

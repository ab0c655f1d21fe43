using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>A controller that the exact check found stable on its model.</summary>
/// <param name="Controller">The controller, in the model's time unit and with its origin.</param>
/// <param name="Analysis">Its figures, as sampled if the options gave a scan.</param>
/// <param name="Notes">What the method had to decide, and warnings.</param>
public sealed record DesignResult(Controller Controller, ClosedLoopAnalysis Analysis, IReadOnlyList<string> Notes);

/// <summary>Designs a controller from a model, by any of the methods.</summary>
public static class Designer
{
    /// <summary>The names that <see cref="DesignOptions.Method"/> takes.</summary>
    public static IReadOnlyList<string> MethodNames => [.. Methods.Select(method => method.Name)];

    internal static IReadOnlyList<IDesignMethod> Methods { get; } =
    [
        new Methods.PiLead.PiLeadMethod(),
        new MultiloopMethod(),
        new EotfMethod(),
        new TwoDof.TwoDofMethod(),
        new OptimalMethod(),
        new BltMethod(),
    ];

    /// <summary>Designs a controller and checks it. If the model has loads, the controller gets feedforward from them.</summary>
    /// <exception cref="BadInputException">An option is wrong, or is not one of this method's.</exception>
    /// <exception cref="JobFailedException">The method cannot serve this plant, or its design is not stable.</exception>
    public static DesignResult Design(PlantModel model, DesignOptions options)
    {
        var method = Methods.FirstOrDefault(method => method.Name == options.Method)
            ?? throw new BadInputException($"\"{options.Method}\" is not a design method. Choose one of {string.Join(", ", MethodNames)}.");
        options = DesignFlags.Check(options, method, model);
        RequireFit(model);
        if (method.Refusal(model, options) is { } refusal)
        {
            throw new JobFailedException($"The method {method.Name} cannot serve this plant: {refusal}. {Alternatives(model, method)}");
        }

        var forLoads = IsForLoads(model, options);
        if (forLoads && method.Flags.Contains("tune-for"))
        {
            options = options with { TuneFor = TuningGoal.Loads };
        }

        var draft = DraftOf(method, model, options);
        var controller = draft.Controller with { Origin = DesignFlags.ToOrigin(options, draft) };
        var loop = new FeedbackLoop(model, controller, options.Scan);
        var analysis = loop.Analyze();
        if (!analysis.Stable)
        {
            throw new JobFailedException(
                $"The method {method.Name} gives no stable design with these options: {ControllerCheck.WhyUnstable(loop)}");
        }

        controller = forLoads && !method.CancelsLags ? SetpointWeights.Choose(model, controller, options.Scan) : controller;
        controller = FeedforwardDesign.Add(model, controller, options.Scan, out var loadNotes);
        return new DesignResult(controller, analysis, [.. draft.Notes, .. loadNotes, .. Warnings(model, method, options, controller)]);
    }

    /// <summary>Designs a controller again as its origin says, with another λ in one loop.</summary>
    /// <param name="model">The plant.</param>
    /// <param name="controller">A controller from a method that has a λ.</param>
    /// <param name="loop">The loop, counted from zero.</param>
    /// <param name="lambda">The new λ, in the model's time unit.</param>
    /// <param name="scan">The scan at which the controller must be stable as sampled.</param>
    /// <exception cref="JobFailedException">The controller has no λ, or the new design is not stable.</exception>
    public static DesignResult Retune(PlantModel model, Controller controller, int loop, double lambda, TimeSpan? scan = null)
    {
        FeedbackLoop.RequireFit(model, controller);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)loop, (uint)controller.Size, nameof(loop));
        if (controller.In(model.TimeUnit).Origin is not { Lambda: { } old } origin || old.Count != controller.Size)
        {
            var usable = Methods.Where(method => method.Flags.Contains("lambda")).Select(method => method.Name);
            var source = controller.Origin is { } other ? $"comes from {other.Method}" : "names no design method";
            throw new JobFailedException(
                $"This controller has no lambda: it {source}. Apply a design by one of {string.Join(", ", usable)} first.");
        }

        var options = DesignFlags.FromOrigin(origin) with { Lambda = [.. old.Select((own, i) => i == loop ? lambda : own)], Scan = scan };
        return Redesign(model, controller, options);
    }

    /// <summary>Designs the feedback again. The feedforward stays as it is, since it may have been written or removed by hand.</summary>
    internal static DesignResult Redesign(PlantModel model, Controller controller, DesignOptions options)
    {
        var design = Design(model with { Loads = [], LoadMatrix = null }, options);
        return design with { Controller = design.Controller with { Feedforward = controller.In(model.TimeUnit).Feedforward } };
    }

    /// <summary>
    /// Designs for a real plant, if its conditions are known: at its scan, within the bound on noise, and with whatever adds up different
    /// signals counted in its scales. The controller is in engineering units, and the analysis is that of the scaled plant.
    /// </summary>
    internal static DesignResult Design(PlantModel model, DesignOptions options, OperatingConditions? conditions)
    {
        if (conditions is null)
        {
            return Design(model, options);
        }

        var scales = conditions.Scales;
        options = options with { Scan = conditions.Scan, Noise = conditions.NoiseLimit };

        if (!DependsOnUnits(options))
        {
            var own = Design(model, options);
            return own with { Analysis = ClosedLoop.Analyze(scales.Scaled(model), scales.Scaled(own.Controller), options.Scan) };
        }

        var scaled = Design(scales.Scaled(model), options with
        {
            Noise = options.Noise is { } noise ? scales.Scaled(noise) : null,
            Steps = options.Steps?.Select(scales.Scaled).ToList(),
        });
        return scaled.Controller.Origin is { Lambda: not null } origin
            ? Design(model, DesignFlags.FromOrigin(origin), conditions)
            : scaled with { Controller = scales.Unscaled(scaled.Controller) };
    }

    /// <summary>Such a design is made on the scaled plant. The others are not, so that their notes give true gains.</summary>
    internal static bool DependsOnUnits(DesignOptions options) =>
        options.Gamma is not null || Methods.Any(method => method.Name == options.Method && method.DependsOnUnits);

    /// <summary>A given λ keeps its meaning from the papers wherever they cover the plant.</summary>
    internal static bool IsForLoads(PlantModel model, DesignOptions options)
    {
        if (options.TuneFor is { } goal)
        {
            return goal == TuningGoal.Loads;
        }

        return options.PeakSensitivity is not null
            || Integrators.Any(model.Matrix)
            || (options.Lambda is null && Integrators.AnyRamps(model.Matrix));
    }

    internal static void RequireFit(PlantModel model)
    {
        if (PlantFitness.Refusal(model) is { } refusal)
        {
            throw new JobFailedException($"No method can serve this plant: {refusal}");
        }
    }

    /// <summary>Before there is a model: refuses a method that serves no plant of this size, not even one of separate lags.</summary>
    internal static void RequireSize(string name, int size)
    {
        var lags = Enumerable.Repeat(TransferFunction.Parse("exp(-s)/(s+1)"), size);
        var plain = PlantModel.Unnamed(TimeUnit.Second, TransferMatrix.Diagonal([.. lags]));
        if (Methods.First(method => method.Name == name).Refusal(plain, new(name)) is { } refusal)
        {
            throw new BadInputException($"The method {name} cannot serve this plant: {refusal}. Choose another.");
        }
    }

    /// <summary>A plain PI design for when the user has named none: the first that works, without a decoupler if it can.</summary>
    internal static DesignResult Usual(PlantModel model, TimeSpan? scan = null)
    {
        var options = new DesignOptions("eotf") { Form = LoopForm.Pi, Scan = scan };
        foreach (var attempt in new[] { options, options with { Method = "optimal" }, options with { Decoupler = DecouplerKind.Static } })
        {
            try
            {
                return Design(model, attempt);
            }
            catch (JobFailedException)
            {
                // The last attempt, below, reports the cause.
            }
        }

        return Design(model, options with { Decoupler = DecouplerKind.Adjugate });
    }

    private static IEnumerable<string> Warnings(PlantModel model, IDesignMethod method, DesignOptions options, Controller controller)
    {
        var addsUnits = options.Gamma is not null || method is OptimalMethod;
        string[] scale = addsUnits && PlantFitness.ScaleWarning(model) is { } warning ? [warning] : [];
        var slow = method.CancelsLags ? PlantFitness.SlowLagWarnings(model) : [];
        return [.. PlantFitness.Warnings(model, controller), .. slow, .. scale, .. ModelDoubt.Warnings(model)];
    }

    private static Draft DraftOf(IDesignMethod method, PlantModel model, DesignOptions options)
    {
        try
        {
            return method.Design(model, options);
        }
        catch (JobFailedException error) when (char.IsLower(error.Message[0]))
        {
            throw new JobFailedException($"The method {method.Name} found no design: {error.Message}", error);
        }
    }

    private static string Alternatives(PlantModel model, IDesignMethod refused)
    {
        string? Way(IDesignMethod method) =>
            method != refused && method.Refusal(model, new(method.Name)) is null ? method.Name
            : method.Flags.Contains("decoupler") && method.Refusal(model, new(method.Name) { Decoupler = DecouplerKind.Static }) is null
                ? $"{method.Name} --decoupler static"
                : null;
        return $"Methods that can: {string.Join(", ", Methods.Select(Way).OfType<string>())}.";
    }
}

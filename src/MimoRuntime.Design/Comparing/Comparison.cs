using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>How a design does. An IAE is infinite where the loop is unstable.</summary>
/// <param name="Design">The controller and its check.</param>
/// <param name="Setpoints">The response to the setpoint steps.</param>
/// <param name="Loads">The response to the load steps.</param>
/// <param name="IaeGainsHigh">The setpoint IAE with every gain of the plant 40 % higher.</param>
/// <param name="IaeGainsLow">The same with every gain 40 % lower.</param>
/// <param name="IaeGainsMixed">The worse of the two plants whose actuators are 40 % stronger and weaker in turn.</param>
public sealed record Performance(
    DesignResult Design, TimeResponse Setpoints, TimeResponse Loads, double IaeGainsHigh, double IaeGainsLow, double IaeGainsMixed);

/// <summary>One method in a comparison: its performance, or why it has none.</summary>
/// <param name="Name">The method, with its form where it has several.</param>
/// <param name="Performance">Null if it gave no design.</param>
/// <param name="Refusal">Why not.</param>
public sealed record Contender(string Name, Performance? Performance, string? Refusal);

/// <summary>Every method on one plant, each as fast as the same robustness allows.</summary>
/// <param name="Gamma">The γ that all were designed for.</param>
/// <param name="Contenders">In the order of <see cref="Designer.MethodNames"/>.</param>
public sealed record Comparison(double Gamma, IReadOnlyList<Contender> Contenders)
{
    private const double GainError = 0.4;

    /// <summary>Designs and simulates by every method. It takes seconds, most of them for <c>optimal</c>.</summary>
    /// <param name="model">The plant.</param>
    /// <param name="gamma">By default that of the first method's default design without a decoupler, and at most 0.6.</param>
    /// <param name="scan">The scan at which to design and simulate; by default continuous time.</param>
    /// <param name="steps">Setpoint and load steps; for a kind that is missing, a unit step in each signal in turn.</param>
    /// <param name="until">When the responses end.</param>
    /// <param name="cancel">Stops the comparison between two methods.</param>
    /// <exception cref="JobFailedException">No method can serve the plant.</exception>
    public static Comparison Run(
        PlantModel model,
        double? gamma = null,
        TimeSpan? scan = null,
        IReadOnlyList<StepChange>? steps = null,
        double? until = null,
        CancellationToken cancel = default)
    {
        Designer.RequireFit(model);
        var setpoints = StepScenario.Of(model, steps?.Where(step => !step.IsLoad).ToList(), until);
        var loads = StepScenario.Of(model, steps?.Where(step => step.IsLoad).ToList(), until, load: true);
        var target = gamma ?? UsualGamma(model, scan);
        DesignFlags.CheckRanges(new DesignOptions("") { Gamma = target, Scan = scan });

        // Single loops that cannot work as paired still get their turn, behind a static decoupler.
        var decoupler = PairedPlant.Refusal(model, new DesignOptions("")) is null ? DecouplerKind.None : DecouplerKind.Static;
        LoopForm?[] Forms(IDesignMethod method) => method.Flags.Contains("form") ? [LoopForm.Pi, LoopForm.Pid] : [null];
        var entries = Designer.Methods.SelectMany(Forms, (method, form) => new DesignOptions(method.Name)
        {
            Form = form,
            Decoupler = method.Flags.Contains("decoupler") ? decoupler : DecouplerKind.None,
            Gamma = target,
            Scan = scan,
            Steps = setpoints.Steps,
            Until = setpoints.Until,
        }).ToList();
        var contenders = new Contender[entries.Count];
        var parallel = new ParallelOptions { CancellationToken = cancel, MaxDegreeOfParallelism = 2 };
        Parallel.For(0, entries.Count, parallel, k => contenders[k] = Enter(model, entries[k], setpoints, loads));
        return new Comparison(target, contenders);
    }

    private static double UsualGamma(PlantModel model, TimeSpan? scan)
    {
        var gamma = Math.Min(0.6, Designer.Usual(model, scan).Analysis.Gamma);
        var scale = Math.Pow(10, 1 - Math.Floor(Math.Log10(gamma)));
        return Math.Floor(gamma * scale + 1e-9) / scale;
    }

    private static Contender Enter(PlantModel model, DesignOptions options, StepScenario setpoints, StepScenario loads)
    {
        var name = options.Method + (options.Form is { } form ? $" {DesignFlags.Spell(form)}" : "")
            + (options.Decoupler == DecouplerKind.None ? "" : " static");
        try
        {
            var design = Designer.Design(model, options);
            double Iae(Func<int, double> error)
            {
                var plant = model with
                {
                    Matrix = new(model.Matrix.Rows, model.Matrix.Columns, (i, j) => (1 + error(j)) * model.Matrix[i, j]),
                };
                var perturbed = new FeedbackLoop(plant, design.Controller, options.Scan);
                return perturbed.IsStable() ? TimeResponse.Of(perturbed, setpoints).Iae : double.PositiveInfinity;
            }

            var loop = new FeedbackLoop(model, design.Controller, options.Scan);
            var mixed = Math.Max(Iae(j => j % 2 == 0 ? GainError : -GainError), Iae(j => j % 2 == 0 ? -GainError : GainError));
            var (tracking, rejecting) = (TimeResponse.Of(loop, setpoints), TimeResponse.Of(loop, loads));
            return new Contender(
                name, new Performance(design, tracking, rejecting, Iae(_ => GainError), Iae(_ => -GainError), mixed), null);
        }
        catch (Exception error) when (error is JobFailedException or BadInputException)
        {
            return new Contender(name, null, error.Message);
        }
    }
}

using MimoRuntime.Models;

namespace MimoRuntime.Design.Reports;

/// <summary>A controller's study in words.</summary>
internal sealed class ControllerReport(ControllerStudy study)
{
    private PlantModel Model => study.Loop.Model;

    private string Unit => Model.TimeUnit.Symbol();

    /// <summary>The loops' settings, with their λ if they have one.</summary>
    public static Section Settings(PlantModel model, Controller controller)
    {
        controller = controller.In(model.TimeUnit);
        var diagonal = controller as DiagonalController;
        var parameters = model.Outputs.Select((_, i) => Parameters(controller, i)).ToList();
        var keys = parameters.SelectMany(own => own.Keys).Distinct().ToList();
        var structure = diagonal is null ? "two degrees of freedom"
            : diagonal.Decoupler is null ? "single loops"
            : "single loops behind a decoupler";
        return new Section(
            $"Controller: {(controller.Origin is { } origin ? origin.Method + ", " : "")}{structure}, times in {model.TimeUnit.Symbol()}")
        {
            Headings = ["Loop", .. keys],
            Rows = [.. model.Outputs.Select((name, i) =>
                (IReadOnlyList<string>)[name, .. keys.Select(key => Figure.Of(parameters[i].GetValueOrDefault(key)))])],
        };
    }

    public IEnumerable<Section> Sections() =>
    [
        Check(),
        .. new LoadReport(Model, study.Loop.Controller, study.Loads).Sections(),
        .. study.Uncertainties.Count == 0 ? [] : new[] { Uncertainties() },
    ];

    private static Dictionary<string, double?> Parameters(Controller controller, int loop)
    {
        (string Key, double? Value)[] own = (controller as DiagonalController)?.Loops[loop] switch
        {
            PidLoop pid => [("kc", pid.Kc), ("ti", pid.Ti), ("td", pid.Td == 0 ? null : pid.Td), ("tf", pid.Tf == 0 ? null : pid.Tf)],
            PiLeadLoop lead => [("kp", lead.Kp), ("ki", lead.Ki), ("lead", lead.Lead), ("lag", lead.Lag)],
            _ => [],
        };
        if ((controller as DiagonalController)?.Loops[loop] is { } weighted && weighted is not { SetpointWeight: 1, DerivativeWeight: 1 })
        {
            own = [.. own, ("setpoint-weight", weighted.SetpointWeight)];
            own = weighted.Gains.Kd == 0 ? own : [.. own, ("derivative-weight", weighted.DerivativeWeight)];
        }

        double? Of(IReadOnlyList<double>? values) => values?.Count > loop ? values[loop] : null;
        return own.Prepend(("lambda-load", Of(controller.Origin?.LambdaLoad))).Prepend(("lambda", Of(controller.Origin?.Lambda)))
            .Where(pair => pair.Item2 is not null).ToDictionary();
    }

    private static string Opened(Integrity? rest) => rest switch
    {
        null => "-",
        { Detuning: 0 } => rest.Stable ? "barely stable, so they hold" : "unstable, so they hold",
        { Detuning: 1 } => "stable",
        _ => $"{(rest.Stable ? "stable" : "unstable")}; they run at {Figure.Of(rest.Detuning)} times their gain",
    };

    private static string Margin(double margin, IReadOnlyList<Crossing> crossings) =>
        crossings.MinBy(own => Math.Abs(Math.Abs(own.Margin) - Math.Abs(margin))) switch
        {
            _ when double.IsInfinity(margin) => "no limit",
            var crossing => $"{Figure.Of(margin, 3)} at {Figure.Of(crossing?.Frequency, 3)}",
        };

    private Section Check()
    {
        var (analysis, loop) = (study.Analysis, study.Loop);
        var how = loop.Scan > 0 ? $"as sampled every {Figure.Of(loop.Scan * Model.TimeUnit.Seconds())} s" : "in continuous time";
        return new Section("Closed loop")
        {
            Verdict = (
                analysis.Stable && !Model.SignsInDoubt,
                analysis.Stable ? ModelDoubt.Stable(Model, how) : $"Not stable: {ControllerCheck.WhyUnstable(loop)}"),
            Headings =
                ["Loop", "Gain margin", "Phase margin (deg)", $"Delay margin ({Unit})", "Peak S", "IAE", "The others, with it in manual"],
            Rows = [.. analysis.Margins.Select((margins, i) => (IReadOnlyList<string>)[
                Model.Outputs[i],
                Margin(margins.Gain, margins.PhaseCrossings),
                Margin(margins.Phase, margins.GainCrossings),
                double.IsFinite(margins.Delay) ? Figure.Of(margins.Delay, 3) : "no limit",
                Figure.Of(analysis.Stable ? analysis.LoopSensitivities[i] : null, 3),
                Figure.Of(study.Response?.Errors[i], 3),
                Opened(study.Opened.ElementAtOrDefault(i))])],
            Notes = [.. Notes()],
        };
    }

    private IEnumerable<string> Notes()
    {
        var analysis = study.Analysis;
        yield return $"Each margin is for one loop, with the others in auto; \"at\" gives its frequency in rad/{Unit}. "
            + "Peak S is the most that the loop amplifies a disturbance.";
        foreach (var (margins, name) in analysis.Margins.Zip(Model.Outputs).Where(own => own.First.GainReduction > 0))
        {
            yield return $"Warning: {name} is only conditionally stable. With its gain times {Figure.Of(margins.GainReduction, 3)} the "
                + "plant is unstable.";
        }

        if (analysis.Stable)
        {
            yield return $"Gamma {Figure.Of(analysis.Gamma, 3)}, peak sensitivity {Figure.Of(analysis.PeakSensitivity.Value, 3)} "
                + $"over all loops at once, noise gain {Figure.Of(analysis.NoiseGain, 3)}.";
            yield return $"Total IAE {Figure.Of(study.Iae)} and actuator travel {Figure.Of(study.Response?.Effort, 3)} for "
                + $"{study.Scenario.Describe(Model)}.";
        }
    }

    private Section Uncertainties() => new("Uncertainty")
    {
        Headings = ["Kind", "Peak spectral radius", $"At (rad/{Unit})", "Robustly stable", "With the whole error"],
        Rows = [.. study.Uncertainties.Select(own => (IReadOnlyList<string>)[
            DesignFlags.Spell(own.Given.Kind),
            Figure.Of(own.Test.SpectralRadius.Value, 3),
            Figure.Of(own.Test.SpectralRadius.Frequency, 3),
            own.Test.Robust ? "yes" : "not shown",
            own.Test.Stable ? "stable" : "unstable"])],
        Notes = ["With a radius below 1, the loop stays stable for any model error up to this size, of either sign."],
    };
}

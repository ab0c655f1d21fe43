using MimoRuntime.Models;

namespace MimoRuntime.Design.Reports;

/// <summary>A comparison in words and plots.</summary>
internal sealed class ComparisonReport(PlantModel model, Comparison comparison)
{
    // More curves than this in one plot cannot be told apart.
    private const int MostCurves = 3;

    public Recommendation? Recommendation { get; } = Recommendation.Of(comparison.Contenders);

    private List<(string Name, Performance Result)> Designed =>
        [.. comparison.Contenders.Where(own => own.Performance is not null).Select(own => (own.Name, own.Performance!))];

    private OperatingConditions? Conditions => comparison.Trial?.Conditions;

    public Section Summary() => new(comparison.PeakSensitivity is { } peak
        ? $"Every method at a peak sensitivity of {Figure.Of(peak)} or less"
        : $"Every method at gamma {Figure.Of(comparison.Gamma)} or more")
    {
        Verdict = Recommendation is null ? null : (!model.SignsInDoubt, Recommendation.Reason),
        Headings =
        [
            "Method", "Gamma", "Peak S", "Setpoint IAE", "Load IAE", "Interaction", "Effort",
            Conditions?.Noise is null ? "Noise gain" : "Noise (%)", "Gains +40 %", "-40 %", "Mixed",
        ],
        Rows = [.. Designed.Select(own => Row(own.Name, own.Result))],
        Notes = [.. ModelDoubt.Warnings(model), .. Legend(), .. Remarks()],
    };

    public HtmlPage AddTo(HtmlPage page)
    {
        page.Add(Summary());
        if (comparison.Trial is not { } trial || Designed.Count == 0)
        {
            return page;
        }

        Plots(page, "Setpoint steps", trial.Setpoints, result => result.Setpoints);
        Plots(page, "Load steps", trial.Loads, result => result.Loads);
        return page.Add(Designed.Select(own => ControllerReport.Settings(model, own.Result.Design.Controller) with
        {
            Title = own.Name,
            Notes = [.. own.Result.Design.Notes.Except(ModelDoubt.Warnings(model))],
        }));
    }

    private static string Perturbed(double iae) => double.IsFinite(iae) ? Figure.Of(iae, 3) : "unstable";

    private IEnumerable<string> Legend()
    {
        var (errors, moves) = Conditions is null
            ? ("measurement units", "")
            : ("per cent of each measurement's limits", ", in per cent of their ranges");
        yield return $"IAE is in {errors} times {model.TimeUnit.Symbol()}. Interaction is the part of the setpoint IAE in loops that were "
            + "not stepped.";
        yield return "Peak S is the most that any loop amplifies a disturbance. "
            + $"Effort is the actuators' travel in the setpoint steps{moves}.";
        yield return "The last three columns are the setpoint IAE when the actuators' gains are 40 % wrong.";
        yield return Conditions switch
        {
            null => "These designs know nothing of the plant's noise or its actuators' limits. Give --config and --noise for that.",
            { Noise: null } => "The steps keep to the actuators' ranges and rates. The noise is not known, so no design allows for it.",
            _ => "The steps keep to the actuators' ranges and rates. Noise is the noisiest actuator's standard deviation, in per cent of "
                + "its range.",
        };
    }

    private IEnumerable<string> Remarks()
    {
        var refusals = comparison.Contenders.Where(own => own.Refusal is not null).Select(own => (own.Name, Note: own.Refusal!));
        var warnings = Designed.SelectMany(own =>
            own.Result.Design.Notes.Except(ModelDoubt.Warnings(model)).Where(Section.IsWarning).Select(note => (own.Name, Note: note)));
        return refusals.Concat(warnings).GroupBy(own => own.Note, own => own.Name).Select(same => $"{string.Join(", ", same)}: {same.Key}");
    }

    private IReadOnlyList<string> Row(string name, Performance result) =>
    [
        name,
        Figure.Of(result.Design.Analysis.Gamma, 3),
        Figure.Of(result.Design.Analysis.LoopSensitivities.Max(), 3),
        Figure.Of(result.Setpoints.Iae, 3),
        Figure.Of(result.Loads.Iae, 3),
        Figure.Of(result.Setpoints.Interaction, 2),
        Figure.Of(result.Setpoints.Effort, 3),
        Figure.Of(
            result.NoiseMovement?.Zip(Conditions!.Actuators, (deviation, room) => 100 * deviation / room.Span).Max()
                ?? result.Design.Analysis.NoiseGain,
            3),
        Perturbed(result.IaeGainsHigh),
        Perturbed(result.IaeGainsLow),
        Perturbed(result.IaeGainsMixed),
    ];

    /// <summary>The recommended design, and the others that do best in these steps.</summary>
    private void Plots(HtmlPage page, string title, StepScenario scenario, Func<Performance, TimeResponse> test)
    {
        var shown = Designed.Select(own => (own.Name, Response: test(own.Result)))
            .OrderBy(own => own.Name != Recommendation?.Name).ThenBy(own => own.Response.Iae).Take(MostCurves).ToList();
        LinePlot Of(string name, Func<TimeResponse, double[]> signal) =>
            Plot(name, [.. shown.Select(own => new Curve(own.Name, own.Response.Time, signal(own.Response)))]);
        page.Heading(title).Paragraph($"Steps: {scenario.Describe(model)}.").Plots([
            .. model.Outputs.Select((name, i) => Of(name, response => response.Measurements[i])),
            .. model.Inputs.Select((name, j) => Of(name, response => response.Actuators[j]))]);
    }

    private LinePlot Plot(string title, Curve[] curves)
    {
        // A derivative's kick lasts an instant, and would flatten everything else.
        var sorted = curves.Select(curve => curve.Y.Order().ToList()).ToList();
        double low = sorted.Min(values => values[values.Count / 100]), high = sorted.Max(values => values[^(values.Count / 100 + 1)]);
        var least = Math.Max(sorted.Min(values => values[0]), low - (high - low) / 2);
        var most = Math.Min(sorted.Max(values => values[^1]), high + (high - low) / 2);
        return new LinePlot(title, PlantReport.TimeLabel(model), "change", curves)
        {
            YRange = (least - 0.05 * (most - least), most + 0.05 * (most - least)),
        };
    }
}

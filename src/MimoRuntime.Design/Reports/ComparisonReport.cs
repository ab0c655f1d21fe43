using MimoRuntime.Models;

namespace MimoRuntime.Design.Reports;

/// <summary>A comparison in words and plots.</summary>
internal sealed class ComparisonReport(PlantModel model, Comparison comparison)
{
    private List<(string Name, Performance Result)> Designed =>
        [.. comparison.Contenders.Where(own => own.Performance is not null).Select(own => (own.Name, own.Performance!))];

    public Section Summary() => new($"Every method at gamma {Figure.Of(comparison.Gamma)} or more")
    {
        Headings = ["Method", "Gamma", "Setpoint IAE", "Load IAE", "Interaction", "Effort", "Noise gain", "Gains +40 %", "-40 %", "Mixed"],
        Rows = [.. Designed.Select(own => Row(own.Name, own.Result))],
        Notes =
        [
            $"IAE is in measurement units times {model.TimeUnit.Symbol()}. Interaction is the part of the setpoint IAE in loops that were "
            + "not stepped.",
            "Effort is the actuators' total travel. The last three columns are the setpoint IAE with the actuators' gains off.",
            .. comparison.Contenders.Where(own => own.Refusal is not null).GroupBy(own => own.Refusal, own => own.Name)
                .Select(same => $"{string.Join(", ", same)}: {same.Key}"),
            .. Designed.SelectMany(own => own.Result.Design.Notes.Select(note => (own.Name, Note: note)))
                .Where(own => Section.IsWarning(own.Note)).GroupBy(own => own.Note, own => own.Name)
                .Select(same => $"{string.Join(", ", same)}: {same.Key}"),
        ],
    };

    public HtmlPage AddTo(HtmlPage page)
    {
        page.Add(Summary());
        if (Designed.Count == 0)
        {
            return page;
        }

        page.Heading("Setpoint steps")
            .Plots(model.Outputs.Select((name, i) => Plot(name, result => result.Setpoints, response => response.Measurements[i])));
        page.Heading("Load steps")
            .Plots(model.Outputs.Select((name, i) => Plot(name, result => result.Loads, response => response.Measurements[i])));
        page.Heading("Actuators in the setpoint steps")
            .Plots(model.Inputs.Select((name, j) => Plot(name, result => result.Setpoints, response => response.Actuators[j])));
        return page.Add(Designed.Select(own =>
            ControllerReport.Settings(model, own.Result.Design.Controller) with { Title = own.Name, Notes = own.Result.Design.Notes }));
    }

    private static IReadOnlyList<string> Row(string name, Performance result) =>
    [
        name,
        Figure.Of(result.Design.Analysis.Gamma, 3),
        Figure.Of(result.Setpoints.Iae),
        Figure.Of(result.Loads.Iae),
        Figure.Of(result.Setpoints.Interaction, 3),
        Figure.Of(result.Setpoints.Effort),
        Figure.Of(result.Design.Analysis.NoiseGain),
        Perturbed(result.IaeGainsHigh),
        Perturbed(result.IaeGainsLow),
        Perturbed(result.IaeGainsMixed),
    ];

    private static string Perturbed(double iae) => double.IsFinite(iae) ? Figure.Of(iae) : "unstable";

    private LinePlot Plot(string title, Func<Performance, TimeResponse> test, Func<TimeResponse, double[]> signal)
    {
        Curve[] curves = [.. Designed.Select(own => new Curve(own.Name, test(own.Result).Time, signal(test(own.Result))))];

        // A derivative's kick lasts an instant, and would flatten everything else.
        var sorted = curves.Select(curve => curve.Y.Order().ToList()).ToList();
        double low = sorted.Min(values => values[values.Count / 100]), high = sorted.Max(values => values[^(values.Count / 100 + 1)]);
        var (least, most) = (
            Math.Max(sorted.Min(values => values[0]), low - (high - low) / 2),
            Math.Min(sorted.Max(values => values[^1]), high + (high - low) / 2));
        return new LinePlot(title, PlantReport.TimeLabel(model), "change", curves)
        {
            YRange = (least - 0.05 * (most - least), most + 0.05 * (most - least)),
        };
    }
}

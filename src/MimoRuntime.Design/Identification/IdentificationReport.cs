using MimoRuntime.Design.Reports;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Identification;

/// <summary>A fitted model for people: its table of parameters, its errors, and a page that holds it against the log.</summary>
internal static class IdentificationReport
{
    /// <summary>A curve of a longer log is drawn through this many of its rows.</summary>
    private const int MostPointsOfCurve = 20_000;

    /// <summary>The time base, so that a wrong one shows at once.</summary>
    public static string Extent(LogExtent extent, TimeUnit unit) =>
        $"{Figure.Count(extent.Rows, "row")}, one every {Figure.Of(extent.Period)} {unit.Symbol()}, "
        + $"over {Duration(extent.Duration, unit)}.";

    /// <summary>A row per element, and a column for each kind of parameter that any element has.</summary>
    public static (string[] Headings, string[][] Rows) Table(IdentifiedModel fit)
    {
        string[] order = ["gain", "slope", "lag", "lag2", "damping", "lead", "delay"];
        var names = order.Intersect(fit.Elements.SelectMany(element => element.Parameters().Select(parameter => parameter.Name))).ToArray();
        var unit = fit.Model.TimeUnit.Symbol();
        return (
            ["output", "input", .. names.Select(name => Heading(name, unit)), ""],
            [.. fit.Elements.Select(element => (string[])
                [element.Output, element.Input, .. names.Select(name => Cell(element, name)), Remark(element)])]);
    }

    /// <summary>A row per output: its three errors, and what was fitted beside the plant.</summary>
    public static (string[] Headings, string[][] Rows) Errors(IdentifiedModel fit) => (
        ["RMS error of", "whole fit", "model alone", "held-out data", "beside the plant"],
        [.. fit.Model.Outputs.Zip(fit.Rows, (name, row) => (string[])
            [name, Figure.Of(row.Rms, 3), Figure.Of(row.ModelRms, 3), Figure.Of(row.HeldOutRms, 3), Beside(fit, name)])]);

    /// <summary>The same in sentences, for a model file's heading.</summary>
    public static IEnumerable<string> ErrorLines(IdentifiedModel fit) => Errors(fit).Rows.Select(row =>
        $"RMS error of {row[0]}: whole fit {row[1]}, model alone {row[2]}, held-out data {row[3]}. Beside the plant: {row[4]}.");

    public static string Html(IdentifiedModel fit, string source, LogExtent extent)
    {
        var log = fit.Log;
        var page = new HtmlPage($"Model from {source}").Paragraph(Extent(extent, log.TimeUnit));
        foreach (var warning in fit.Warnings)
        {
            page.Verdict(good: false, warning);
        }

        var (parameters, errors) = (Table(fit), Errors(fit));
        var axis = $"time ({log.TimeUnit.Symbol()})";
        return page.Heading("Parameters").Paragraph("Each with its standard deviation.").Table(parameters.Headings, parameters.Rows)
            .Code(string.Join('\n', fit.Model.Matrix.ToExpressions().Select(row => $"[{string.Join(", ", row)}]")))
            .Heading("Fit")
            .Paragraph("The whole fit is the model plus any drift, loads and friction. The model alone starts at rest, and has only an "
                + "offset. For held-out data, each stretch of the log is predicted by a fit to the others.")
            .Table(errors.Headings, errors.Rows)
            .Plots(log.Outputs.SelectMany((output, i) => Plots(fit, output, fit.Rows[i], axis)))
            .Heading("Inputs").Plots(log.Causes.Select(input => new LinePlot(input.Name, axis, "", [new("", log.Times, input.Values)])))
            .ToString();
    }

    private static LinePlot[] Plots(IdentifiedModel fit, LoggedSignal output, IdentifiedRow row, string axis)
    {
        var rows = Enumerable.Range(0, output.Values.Count).Where(k => k % (output.Values.Count / MostPointsOfCurve + 1) == 0).ToArray();
        double[] times = [.. rows.Select(k => fit.Prepared.Samples.Times[k])], shown = [.. rows.Select(k => fit.Log.Times[k])];
        var (fitted, alone, beside) = (row.Fitted(times), row.Alone(times), row.Beside(times));
        Curve Error(string name, double[] run, int colour) =>
            new(name, shown, [.. rows.Zip(run, (k, value) => output.Values[k] - value)]) { Colour = colour };

        List<Curve> runs = [new("logged", fit.Log.Times, output.Values), new("model alone", shown, alone)];
        List<Curve> errors = [Error("of the model alone", alone, 1)];
        if (fit.Fit.HasFriction || row.Fit.Chosen.Hypothesis.Start != Start.AtRest || beside.Any(value => value != 0))
        {
            runs.Add(new("whole fit", shown, fitted, CurveStyle.Dashed));
            errors.Add(Error("of the whole fit", fitted, 2));
            errors.Add(new("fitted beside the plant", shown, [.. fitted.Zip(alone, (a, b) => a - b)], CurveStyle.Dashed) { Colour = 3 });
        }

        return [new(output.Name, axis, "", runs), new($"Error in {output.Name}", axis, "", errors)];
    }

    private static string Beside(IdentifiedModel fit, string output)
    {
        var found = fit.Beside.Where(finding => finding.Signal == output).Select(finding => finding.Kind)
            .Concat(fit.Beside.Where(finding => !fit.Model.Outputs.Contains(finding.Signal))
                .Select(valve => $"{valve.Kind} of {valve.Signal}"));
        return string.Join(", ", found.Prepend("offset"));
    }

    private static string Duration(double duration, TimeUnit unit)
    {
        var larger = Enum.GetValues<TimeUnit>().Last(other => other == unit || duration * unit.Seconds() >= 2 * other.Seconds());
        var plain = $"{Figure.Of(duration, 6)} {unit.Symbol()}";
        return larger > unit ? $"{plain} ({Figure.Of(duration * unit.Seconds() / larger.Seconds(), 3)} {larger.Symbol()})" : plain;
    }

    private static string Remark(ElementEstimate element)
    {
        string[] remarks =
        [
            element.Integrates ? "integrates" : "",
            element.GainIsFixed ? "" : "gain not fixed",
            element.SignIsInDoubt ? "sign in doubt" : "",
        ];
        return string.Join(", ", remarks.Where(remark => remark.Length > 0));
    }

    private static string Heading(string name, string unit) =>
        name switch { "gain" or "damping" => name, "slope" => $"slope (1/{unit})", _ => $"{name} ({unit})" };

    private static string Cell(ElementEstimate element, string name) => string.Concat(element.Parameters().Where(part => part.Name == name)
        .Select(part => $"{Figure.Of(part.Estimate.Value)} ± {Figure.Of(part.Estimate.Uncertainty, 2)}"));
}

/// <summary>A log's time base, in its unit.</summary>
/// <param name="Rows">The number of distinct times.</param>
/// <param name="Period">The median time between two of them.</param>
/// <param name="Duration">From the first to the last.</param>
internal sealed record LogExtent(int Rows, double Period, double Duration)
{
    public static LogExtent Of(IReadOnlyList<double> times) => new(
        times.Count,
        Vectors.Median([.. Vectors.Spread(Math.Max(times.Count - 1, 0)).Select(k => times[k + 1] - times[k])]),
        times.Count == 0 ? 0 : times[^1] - times[0]);
}

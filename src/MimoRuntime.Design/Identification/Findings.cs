using MimoRuntime.Models;

namespace MimoRuntime.Design.Identification;

/// <summary>Something that was fitted or found beside the plant, and is no part of its model.</summary>
/// <param name="Signal">The output that shows it; for friction, the actuator.</param>
/// <param name="Kind">
/// drift, imbalance, switched-on, initial-state, load-step, wandering, curvature, outliers, stiction or backlash.
/// </param>
/// <param name="Size">
/// In the signal's unit; per unit of time for a drift or an imbalance, a share for curvature, a count for outliers.
/// </param>
/// <param name="Text">The same as a sentence.</param>
internal sealed record Finding(string Signal, string Kind, double Size, string Text)
{
    /// <summary>For a load step, when it came, counted from the log's start.</summary>
    public double? Time { get; init; }
}

/// <summary>Puts all that a fit holds beside the plant into words.</summary>
internal static class Findings
{
    /// <summary>Less curvature than this is no news: every real plant has some.</summary>
    private const double NotableCurvature = 0.1;

    public static IEnumerable<Finding> OfValves(PreparedLog log, ValveFriction[] frictions) =>
        from valve in log.Excitation.Used.Zip(frictions, (input, friction) => (log.Log.Causes[input].Name, Friction: friction))
        where valve.Friction.Band > 0
        let kind = valve.Friction.Slips ? "stiction" : "backlash"
        select new Finding(
            valve.Name,
            kind,
            valve.Friction.Band,
            $"\"{valve.Name}\" acts as if it had {kind} of {Text(valve.Friction.Band)}. The model is that of the plant behind the valve; "
            + "a loop with integral action may cycle until it is mended.");

    public static IEnumerable<Finding> OfOutput(IdentifiedRow row, string name, TimeUnit timeUnit)
    {
        var (fit, unit) = (row.Fit.Chosen, timeUnit.Symbol());
        if (OfStart(fit, name) is { } start)
        {
            yield return start;
        }

        if (fit.Hypothesis.Drift)
        {
            var rate = $"{Text(fit.Drift)} per {unit}, which is {Text(fit.Drift * fit.Record.Length)} over the log";
            yield return SlowLags.AreIntegratorsIn(fit.Hypothesis)
                ? new(name, "imbalance", fit.Drift, $"The flows of \"{name}\" did not balance at the start: it drifted by {rate}.")
                : new(name, "drift", fit.Drift, $"\"{name}\" drifted by itself, by {rate}. The fit allows for that.");
        }

        foreach (var (path, load) in fit.Hypothesis.Paths.Index().Skip(fit.Record.Inputs.Length).Where(path => path.Item.Form != Form.Zero))
        {
            var size = load.Integrates ? Element.Of(fit, path).StepResponse(fit.Record.Length) : fit.Gain(path);
            var text = $"Something other than the inputs moved \"{name}\" by {Text(size)} at {Text(load.Delay)} {unit} from the start. "
                + "It was fitted as a load step.";
            yield return new(name, "load-step", size, text) { Time = load.Delay };
        }

        if (fit.Record.Disturbance is not null && !Yardstick.IsWhiteNoise(fit.FreeRunResidual()))
        {
            yield return new(
                name, "wandering", row.Rms,
                    $"\"{name}\" wandered by itself during the test. The fit allows for that, and so does its uncertainty.");
        }

        if (row.Fit is { CurvatureIsCertain: true, Curvature: > NotableCurvature and var share })
        {
            var text = $"\"{name}\" does not respond in proportion: its gains change by a tenth or more within its usual swing. "
                + "The model is a mean over the range of this log.";
            yield return new(name, "curvature", share, text);
        }

        if (row.OutlierCount > 0)
        {
            yield return new(name, "outliers", row.OutlierCount,
                $"\"{name}\" has {Figure.Count(row.OutlierCount, "outlier")}, which the fit set aside.");
        }
    }

    private static string Text(double value) => Figure.Of(value, 3);

    private static Finding? OfStart(Regression fit, string name)
    {
        var paths = Enumerable.Range(0, fit.Record.Inputs.Length).ToArray();
        if (fit.Hypothesis.Start == Start.SwitchedOn)
        {
            var rise = paths.Sum(path => fit.Record.Inputs[path].Origin * Element.Of(fit, path).StepResponse(fit.Record.Length));
            return new(
                name, "switched-on", rise,
                    $"\"{name}\" was not steady at the start. It was fitted as if every input had been 0 until the first row.");
        }

        if (fit.Hypothesis.Start == Start.AtRest)
        {
            return null;
        }

        var free = paths.Select(path => fit.FreeResponseOf(path, fit.Record.Times)).ToArray();
        var size = Enumerable.Range(0, fit.Record.Count).Select(k => free.Sum(response => response[k])).MaxBy(Math.Abs);
        var when = fit.Record.Restarts.Length > 1 ? "at the start, or after a gap" : "at the start";
        return new(
            name, "initial-state", size,
                $"\"{name}\" was not steady {when}: it was up to {Text(size)} from rest. The fit allows for that.");
    }
}

using MimoRuntime.Models;

namespace MimoRuntime.Design.Identification;

/// <summary>A model fitted to a log, with how well the log fixes it.</summary>
public sealed class IdentifiedModel
{
    private const int PairsForDeviations = 200;

    private readonly Excitation excitation;

    internal IdentifiedModel(PlantLog log, Excitation excitation, PlantFit fit, IdentifiedRow[] rows)
    {
        (Log, this.excitation, Fit, Rows) = (log, excitation, fit, rows);
        Model = Assemble([.. rows.Select(row => ElementsOf(row.Fit.Chosen))]);
        Elements = [.. rows.SelectMany(Estimates)];
        Rms = [.. rows.Select(row => row.Rms)];
        NotFitted = [.. log.Inputs.Where((_, j) => excitation.PathOf(j) < 0).Select(input => input.Name)];
        Warnings =
        [
            .. excitation.Complaints(log.Inputs),
            .. Elements.Where(element => !element.GainIsFixed).Select(Doubt),
            .. excitation.Used.Zip(fit.Frictions).Where(valve => valve.Second.Band > 0).Select(Sticking),
            .. rows.SelectMany(Remarks),
        ];
    }

    /// <summary>The model, in the log's time unit. The column of an input that was not fitted is zero.</summary>
    public PlantModel Model { get; }

    /// <summary>The parameters and their uncertainties, row by row, for the inputs that were fitted.</summary>
    public IReadOnlyList<ElementEstimate> Elements { get; }

    /// <summary>Per output, the root mean square of the free run's error, outliers included.</summary>
    public IReadOnlyList<double> Rms { get; }

    /// <summary>The inputs that never moved, or moved only together.</summary>
    public IReadOnlyList<string> NotFitted { get; }

    /// <summary>What to know before trusting the model, a sentence each.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal PlantLog Log { get; }

    internal PlantFit Fit { get; }

    internal IReadOnlyList<IdentifiedRow> Rows { get; }

    /// <summary>The model in the richest structure tried, which the log supports as well.</summary>
    internal PlantModel Rival => Assemble([.. Rows.Select(row => ElementsOf(row.Fit.Chosen).Zip(
        ElementsOf(row.Fit.Rival), (chosen, rival) => chosen.Dynamics.Form == Form.Zero ? chosen : rival).ToArray())]);

    /// <summary>An output as fitted, at each time of the log: the model's free run with initial state, offset, drift and loads.</summary>
    public IReadOnlyList<double> FreeRun(int output) => Rows[output].FreeRun;

    internal Element ElementAt(int output, int input) =>
        excitation.PathOf(input) is >= 0 and var path ? Element.Of(Rows[output].Fit.Chosen, path) : default;

    /// <summary>Models drawn from the joint uncertainty, widened by a factor, in opposite pairs; always the same ones.</summary>
    internal PlantModel[] Draw(int pairs, double widening)
    {
        var draws = Rows.Select((row, i) => row.Uncertainty.DrawPlausible(pairs, widening, seed: i).ToArray()).ToArray();
        return [.. Enumerable.Range(0, 2 * pairs).Select(k => Assemble([.. draws.Select(row => row[k])]))];
    }

    private static Element[] ElementsOf(Regression fit) =>
        [.. Enumerable.Range(0, fit.Record.Inputs.Length).Select(j => Element.Of(fit, j))];

    private static string Text(double value) => Figure.Of(value, 3);

    private static string Doubt(ElementEstimate element) =>
        $"The data do not fix the gain from \"{element.Input}\" to \"{element.Output}\": "
        + $"it is {Text(element.Gain.Value)} ± {Text(element.Gain.Uncertainty)}. Move that input further, or hold it for longer.";

    private string Sticking((int Input, ValveFriction Friction) valve) =>
        $"\"{Log.Inputs[valve.Input].Name}\" acts as if it had {(valve.Friction.Slips ? "stiction" : "backlash")} of "
        + $"{Text(valve.Friction.Band)}. The model is that of the plant behind the valve; a loop with integral action may cycle until it "
        + "is mended.";

    private PlantModel Assemble(Element[][] rows) => new(
        Log.TimeUnit,
        [.. Log.Inputs.Select(input => input.Name)],
        [.. Log.Outputs.Select(output => output.Name)],
        new TransferMatrix(rows.Length, Log.Inputs.Count, (i, j) =>
            excitation.PathOf(j) is >= 0 and var path ? rows[i][path].ToTransferFunction() : TransferFunction.Zero));

    private IEnumerable<ElementEstimate> Estimates(IdentifiedRow row, int output)
    {
        var (fit, draws) = (row.Fit.Chosen, row.Uncertainty.Draw(PairsForDeviations).ToArray());
        return from input in Log.Inputs.Index()
               let path = excitation.PathOf(input.Index)
               where path >= 0
               select ElementEstimate.Of(
                   Log.Outputs[output].Name,
                   input.Item.Name,
                   Element.Of(fit, path),
                   [.. draws.Select(draw => draw[path])],
                   fit.Record.Length,
                   row.TellingGain(path));
    }

    private IEnumerable<string> Remarks(IdentifiedRow row, int output)
    {
        var name = Log.Outputs[output].Name;
        foreach (var (time, size) in row.Loads)
        {
            yield return $"Something other than the inputs moved \"{name}\" by {Text(size)}, "
                + $"{Text(time)} {Log.TimeUnit.Symbol()} after the start. It was fitted as a load step.";
        }

        if (row.Fit.Chosen.Record.Disturbance is not null)
        {
            yield return $"\"{name}\" wandered by itself during the test. The fit allows for that, and so does its uncertainty.";
        }
        else if (row.Unexplained > 0.25)
        {
            yield return $"The fit leaves {Text(100 * row.Unexplained)} % of the variance of \"{name}\" unexplained. "
                + "An input may be missing, or the moves may be too small for the noise.";
        }

        if (row.OutlierCount > 0)
        {
            yield return $"\"{name}\" has {row.OutlierCount} {(row.OutlierCount == 1 ? "outlier" : "outliers")}, which the fit set aside.";
        }
    }
}

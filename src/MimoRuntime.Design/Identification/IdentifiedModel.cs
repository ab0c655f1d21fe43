using MimoRuntime.Models;

namespace MimoRuntime.Design.Identification;

/// <summary>A model fitted to a log, with how well the log fixes it.</summary>
public sealed class IdentifiedModel
{
    private const int PairsForDeviations = 200;

    /// <summary>A fit that leaves more than this share of an output's variance unexplained gets a warning.</summary>
    private const double MuchUnexplained = 0.25;

    internal IdentifiedModel(PreparedLog prepared, PlantFit fit)
    {
        Prepared = prepared;
        Fit = fit;
        Rows = [.. fit.Outputs.Select((output, i) => new IdentifiedRow(prepared, i, output))];
        Elements = [.. Rows.SelectMany(Estimates)];
        Rms = [.. Rows.Select(row => row.Rms)];
        NotFitted = [.. Log.Causes.Where((_, j) => Excitation.PathOf(j) < 0).Select(input => input.Name)];
        Beside =
        [
            .. Findings.OfValves(prepared, fit.Frictions),
            .. Rows.Zip(Log.Outputs).SelectMany(row => Findings.OfOutput(row.First, row.Second.Name, Log.TimeUnit)),
        ];
        Warnings =
        [
            .. Excitation.Complaints(Log.Causes),
            .. Circumstances(),
            .. Elements.Where(element => !element.GainIsFixed && !GainsAreConditional).Select(OpenGain),
            .. Beside.Select(finding => finding.Text),
            .. Rows.Zip(Log.Outputs)
                .Where(row => row.First.Unexplained > MuchUnexplained && row.First.Fit.Chosen.Record.Disturbance is null)
                .Select(row =>
                    $"The fit leaves {Text(100 * row.First.Unexplained)} % of the variance of \"{row.Second.Name}\" unexplained. "
                    + "An input may be missing, or the moves may be too small for the noise."),
        ];
        Model = Assemble([.. Rows.Select(row => Element.RowOf(row.Fit.Chosen))]) with
        {
            Warnings = Warnings,
            SignsInDoubt = Elements.Any(element => element.SignIsInDoubt && Log.Inputs.Any(input => input.Name == element.Input)),
        };
    }

    /// <summary>The model, in the log's time unit and with the warnings. The column of an input that was not fitted is zero.</summary>
    public PlantModel Model { get; }

    /// <summary>The parameters and their uncertainties, row by row, for the inputs that were fitted.</summary>
    public IReadOnlyList<ElementEstimate> Elements { get; }

    /// <summary>Per output, the root mean square of the error of <see cref="FreeRun"/>, outliers included.</summary>
    public IReadOnlyList<double> Rms { get; }

    /// <summary>The inputs that never moved, moved only together, or were moved only by a controller with a fixed setpoint.</summary>
    public IReadOnlyList<string> NotFitted { get; }

    /// <summary>What to know before trusting the model, a sentence each.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>All that was fitted or found beside the plant. Each is also among the warnings.</summary>
    internal IReadOnlyList<Finding> Beside { get; }

    internal PreparedLog Prepared { get; }

    internal PlantLog Log => Prepared.Log;

    internal PlantFit Fit { get; }

    internal IReadOnlyList<IdentifiedRow> Rows { get; }

    private Excitation Excitation => Prepared.Excitation;

    /// <summary>Whether every gain rests on something that the log does not show, however well it fits.</summary>
    private bool GainsAreConditional => Log.StepIsAssumed || Excitation.InAutoOnly.Length > 0;

    /// <summary>An output as fitted, at each time of the log: the model's free run with initial state, offset, drift and loads.</summary>
    public IReadOnlyList<double> FreeRun(int output) => Log.Whole is { } whole ? RunThrough(whole, output) : Rows[output].FreeRun;

    private static string Text(double value) => Figure.Of(value, 3);

    private static string Text(Estimate estimate) => $"{Text(estimate.Value)} ± {Figure.Of(estimate.Uncertainty, 2)}";

    // Where only a stretch was fitted, nothing is known of what lies beside the plant elsewhere. So this is the model alone.
    private double[] RunThrough(PlantLog whole, int output)
    {
        var samples = new LogSamples(whole);
        var run = new double[samples.Times.Length];
        foreach (var (element, input) in Element.RowOf(Rows[output].Fit.Chosen).Zip(Excitation.Used))
        {
            Vectors.Add(run, 1, element.ResponseTo(samples.Input(whole.Causes[input]), samples.Times));
        }

        var offset = whole.Outputs[output].Values.Zip(run, (value, fitted) => value - fitted).Where(double.IsFinite).Average();
        return Array.ConvertAll(run, value => value + offset);
    }

    private string OpenGain(ElementEstimate element)
    {
        var open =
            $"The log is not enough to find the {(element.Integrates ? "slope" : "gain")} from \"{element.Input}\" to \"{element.Output}\"";
        if (element.SignIsInDoubt)
        {
            return $"{open}, or even its sign: it is {Text(element.Gain)}. Move that input further, or hold it for longer.";
        }

        return element.Lag?.Value > Prepared.Samples.Times[^1] / 2 && !element.Integrates
            ? $"{open}: the response did not settle. It starts at {Text(element.Slope)} per {Log.TimeUnit.Symbol()}. "
                + "Hold that input for longer or, if the output is a level, say so with --integrating."
            : $"{open}: it is {Text(element.Gain)}. Move that input further, or hold it for longer.";
    }

    private IEnumerable<string> Circumstances()
    {
        if (Log.StepIsAssumed)
        {
            var input = Log.Inputs[Excitation.Used[0]];
            yield return $"\"{input.Name}\" is {Text(input.Values.First(double.IsFinite))} throughout, so it is taken to have stepped "
                + "from 0 just before the first row. If it came from another level, the gains are wrong: give that level with --before.";
        }

        if (Excitation.InAutoOnly.Length > 0)
        {
            yield return "The other gains hold only while that controller runs, so none of them is certain.";
        }

        if (Prepared.InAuto.Length > 0)
        {
            yield return $"A controller moved {string.Join(" and ", Prepared.InAuto.Select(input => $"\"{Log.Inputs[input].Name}\""))}: "
                + "the loop was in auto. The fit allows for that feedback.";
        }

        if (Log.IsBlurred)
        {
            yield return $"The log is so long that it was averaged over {Text(Prepared.Records[0].Spacing)} {Log.TimeUnit.Symbol()}. "
                + "Lags and dead times may be off by that much. Choose a shorter span with --from and --to.";
        }

        if (Log.Whole is not null)
        {
            yield return $"The log is very long for so fast a plant, so only its {Log.Times.Count} busiest rows were fitted, "
                + $"from {Figure.Of(Log.Times[0], 6)} {Log.TimeUnit.Symbol()} on. --from and --to choose others.";
        }
    }

    private PlantModel Assemble(Element[][] rows)
    {
        TransferMatrix Columns(int first, int count) => new(rows.Length, count, (i, j) =>
            Excitation.PathOf(first + j) is >= 0 and var path ? rows[i][path].ToTransferFunction() : TransferFunction.Zero);
        string[] Names(IReadOnlyList<LoggedSignal> signals) => [.. signals.Select(signal => signal.Name)];
        return new(Log.TimeUnit, Names(Log.Inputs), Names(Log.Outputs), Columns(0, Log.Inputs.Count))
        {
            Loads = Names(Log.Loads),
            LoadMatrix = Log.Loads.Count > 0 ? Columns(Log.Inputs.Count, Log.Loads.Count) : null,
        };
    }

    private IEnumerable<ElementEstimate> Estimates(IdentifiedRow row, int output)
    {
        var draws = row.Uncertainty.Draw(PairsForDeviations).ToArray();
        return from input in Log.Causes.Index()
               let path = Excitation.PathOf(input.Index)
               where path >= 0
               let estimate = ElementEstimate.Of(Log.Outputs[output].Name, input.Item.Name, row, path, draws)
               select estimate with { GainIsFixed = estimate.GainIsFixed && !GainsAreConditional };
    }
}

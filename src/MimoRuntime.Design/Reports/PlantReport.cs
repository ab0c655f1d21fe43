using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Blocks;
using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;
using Generate = MathNet.Numerics.Generate;

namespace MimoRuntime.Design.Reports;

/// <summary>A plant's analysis in words and plots.</summary>
internal sealed class PlantReport(PlantModel model, PlantAnalysis analysis)
{
    private const int StepPoints = 600;

    private bool IsSquare => model.Matrix.Rows == model.Matrix.Columns;

    public static string FrequencyLabel(PlantModel model) => $"frequency (rad/{model.TimeUnit.Symbol()})";

    public static string TimeLabel(PlantModel model) => $"time ({model.TimeUnit.Symbol()})";

    /// <summary>The relative gain array at a frequency; not a number where G is singular.</summary>
    public static Matrix<Complex> RelativeGains(PlantModel model, double frequency) =>
        Pairing.RelativeGains(model.Matrix.Evaluate(new Complex(0, frequency)));

    /// <summary>From well below the plant's slowest corner to above its fastest.</summary>
    public static double[] Frequencies(PlantModel model, int count)
    {
        var scales = PlantAnalysis.ScalesOf(model);
        return Generate.LogSpaced(count, Math.Log10(scales.Lowest / 20), Math.Log10(3 * scales.Highest));
    }

    public Section Summary() => new("Plant")
    {
        Headings = ["Relative gain", .. model.Inputs, .. IsSquare ? ["Column dominance", "Row dominance"] : Array.Empty<string>()],
        Rows = [.. model.Outputs.Select((name, i) => (IReadOnlyList<string>)[
            name,
            .. analysis.RelativeGains[i].Select(gain => Figure.Of(gain)),
            .. IsSquare ? [Dominance(analysis.ColumnDominance[i]), Dominance(analysis.RowDominance[i])] : Array.Empty<string>()])],
        Notes = [.. ModelDoubt.Warnings(model), .. Ramps(), .. Notes()],
    };

    public void AddTo(HtmlPage page) => page.Add(Summary())
        .Table(["Model", .. model.Inputs], model.Outputs.Select(ModelRow))
        .Plots([.. model.Inputs.Select((_, j) => StepPlot(j)), .. FrequencyPlots()]);

    private static string Dominance(double ratio) => $"{Figure.Of(ratio, 3)} ({(ratio < 1 ? "yes" : "no")})";

    private IEnumerable<string> Ramps()
    {
        var integrators = Integrators.PerRow(model.Matrix);
        var split = Integrators.Split(model.Matrix, slowLags: true);
        foreach (var (row, name) in model.Outputs.Index())
        {
            if (integrators[row] > 0)
            {
                yield return split.Lags[row] > 0
                    ? $"{name} integrates: it does not settle by itself, so the slopes of its ramps take the place of its gains."
                    : $"{name} integrates, and shares its integrator with other measurements. Its figures are those at a low frequency.";
            }
            else if (split.Lags[row] > 0)
            {
                yield return $"{name} nearly integrates: its lag of {Figure.Of(split.Lags[row], 3)} {model.TimeUnit.Symbol()} is far "
                    + "longer than all else in its response. Judge its pairing by the relative gains over frequency too.";
            }
        }
    }

    private IEnumerable<string> Notes()
    {
        var index = IsSquare ? $", Niederlinski index {Figure.Of(analysis.Niederlinski)}" : "";
        yield return $"Condition number {Figure.Of(analysis.ConditionNumber)}{index}.";
        yield return analysis.Pairing switch
        {
            null => "No pairing suits single loops: each has a negative relative gain or Niederlinski index. Use a decoupler.",
            var inputs when inputs.SequenceEqual(Enumerable.Range(0, inputs.Count)) =>
                $"Pair {Pairing.Describe(model, inputs)}, as the model does.",
            var inputs =>
                $"Pair {Pairing.Describe(model, inputs)}. Loop i drives input i, so reorder the model's inputs, or use a decoupler.",
        };
        if (analysis.Zeros.Count > 0)
        {
            var zeros = analysis.Zeros.Where(zero => zero.Imaginary >= 0).Take(4)
                .Select(zero => Figure.Of(zero.Real) + (zero.Imaginary > 0 ? $" +/- {Figure.Of(zero.Imaginary)}j" : ""));
            var (more, limit) = (analysis.EndlessZeros ? " and infinitely many more" : "", Figure.Of(analysis.Zeros[0].Magnitude / 2, 2));
            yield return $"The plant has an inverse response, with right-half-plane zeros at {string.Join(", ", zeros)}{more}. "
                + $"No controller makes every loop much faster than {limit} rad/{model.TimeUnit.Symbol()}.";
        }
        else if (IsSquare && double.IsFinite(analysis.ConditionNumber))
        {
            yield return "The plant has no inverse response (no right-half-plane zero).";
        }

        if (PlantFitness.Refusal(model) is { } refusal)
        {
            yield return $"No design method can serve this plant: {refusal}";
        }
        else if (PlantFitness.DecouplerWarning(model) is { } warning)
        {
            yield return warning;
        }
    }

    private string[] ModelRow(string output, int row) => [output, .. model.Inputs.Select((_, j) => Figure.Rounded(model.Matrix[row, j]))];

    private IEnumerable<LinePlot> FrequencyPlots()
    {
        var frequencies = Frequencies(model, 400);
        var responses = frequencies.Select(frequency => model.Matrix.Evaluate(new Complex(0, frequency))).ToList();
        LinePlot Plot(string title, string label, Func<int, string> name, Func<Matrix<Complex>, IEnumerable<double>> measure)
        {
            var values = responses.ConvertAll(response => measure(response).ToArray());
            var curves = values[0].Select((_, i) => new Curve(name(i), frequencies, values.ConvertAll(own => own[i])));
            var one = Curve.Level("", frequencies[0], frequencies[^1], 1);
            return new LinePlot(title, FrequencyLabel(model), label, [.. curves, one]) { LogX = true, LogY = true };
        }

        yield return Plot("Singular values of the plant", "gain", i => $"σ{i + 1}", g => g.Svd(computeVectors: false).S.Real());
        if (IsSquare && model.Matrix.Rows > 1)
        {
            string Loop(int i) => model.Outputs[i];
            static Matrix<double> Sizes(Matrix<Complex> matrix) => matrix.Map(gain => gain.Magnitude);
            yield return Plot("Relative gain of each loop", "magnitude", Loop, g => Sizes(Pairing.RelativeGains(g)).Diagonal());
            yield return Plot("Column dominance (dominant below 1)", "others over own", Loop, g => PlantAnalysis.Dominance(Sizes(g)));
        }
    }

    private LinePlot StepPlot(int input)
    {
        var period = StepScenario.SettlingTime(model) / StepPoints;
        var block = new MatrixBlock(model.Matrix.Take([.. Enumerable.Range(0, model.Matrix.Rows)], [input]), period, Hold.Constant);
        var outputs = Enumerable.Range(0, StepPoints + 1).Select(_ => new double[model.Matrix.Rows]).ToList();
        outputs.Skip(1).ToList().ForEach(output => block.Step([1], output));
        double[] time = [.. outputs.Select((_, k) => k * period)];
        return new LinePlot(
            $"Unit step in {model.Inputs[input]}, loops open",
            TimeLabel(model),
            "change",
            [.. model.Outputs.Select((name, i) => new Curve(name, time, [.. outputs.Select(output => output[i])]))]);
    }
}

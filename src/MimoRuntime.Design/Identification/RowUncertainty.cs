using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Identification;

/// <summary>An element with its numerator, gain + rateGain·s.</summary>
internal readonly record struct Element(Dynamics Dynamics, double Gain, double RateGain)
{
    public static Element Of(Regression fit, int path) => new(fit.Hypothesis.Paths[path], fit.Gain(path), fit.RateGain(path));

    public TransferFunction ToTransferFunction() => Dynamics.ToTransferFunction(Gain, RateGain);
}

/// <summary>
/// The joint uncertainty of one output's elements: σ²·(JᵀJ)⁻¹, with σ² the residuals' long-run variance. J also has columns for the drift
/// and the gains that were left out, since the data show only that those are small.
/// </summary>
internal sealed class RowUncertainty
{
    private readonly Regression fit;
    private readonly double variance;
    private readonly Element[] centre;

    /// <summary>
    /// Per uncertain number: its path, and 0, 1 or 2 for a parameter of the dynamics, −1 for the gain, −2 for the rate gain.
    /// </summary>
    private readonly List<(int Path, int Kind, int Column)> numbers = [];
    private readonly Matrix<double> root;

    public RowUncertainty(Regression fit)
    {
        (this.fit, variance) = (fit, Yardstick.Of(fit).LongRunVariance);
        var record = fit.Record;
        var columns = new List<double[]>(fit.Hypothesis.Drift ? fit.Columns : [.. fit.Columns, Regression.DriftColumn(record)]);
        var priors = columns.Select(_ => 0.0).ToList();
        centre = [.. Enumerable.Range(0, record.Inputs.Length).Select(path => Element.Of(fit, path))];
        foreach (var (path, dynamics) in fit.Hypothesis.Paths.Index())
        {
            if (dynamics.Form == Form.Zero && path < centre.Length)
            {
                centre[path] = new Element(Borrowed(fit), 0, 0);
                Add(path, -1, (fit.Hypothesis with { Start = Start.AtRest }).Columns(record, path, centre[path].Dynamics)[0], 0);
            }

            numbers.AddRange(Enumerable.Range(0, dynamics.Coefficients).Select(k => (path, -1 - k, fit.GainColumn(path) + k)));
            foreach (var (kind, column) in fit.Sensitivities(path).Index())
            {
                // A parameter that the data say nothing of gets a wide prior in place of an infinite variance.
                var widest = kind switch { 0 => 1, 1 => dynamics.Lag + record.Spacing, _ => 0.15 + dynamics.Shape };
                Add(path, kind, column, variance / (widest * widest));
            }
        }

        numbers.RemoveAll(number => number.Path >= centre.Length);
        var equations = new NormalEquations([.. columns], fit.Equations);
        equations.Factorise([.. priors.Select((prior, k) => prior + 1e-10 * equations.SquaredNorm(k))]);
        var inverse = numbers.Select(number => equations.InverseColumn(number.Column)).ToArray();
        root = SquareRoot(Matrix<double>.Build.Dense(numbers.Count, numbers.Count, (i, j) => variance * inverse[i][numbers[j].Column]));

        void Add(int path, int kind, double[] column, double prior)
        {
            numbers.Add((path, kind, columns.Count));
            columns.Add(column);
            priors.Add(prior);
        }
    }

    /// <summary>Rows drawn from the uncertainty, in opposite pairs.</summary>
    public IEnumerable<Element[]> Draw(int pairs) => Directions(pairs, seed: 0).Select(direction => Moved(root * direction));

    /// <summary>
    /// The same, widened by a factor, and each pulled in until it does explain the record. The covariance takes the fit's valley to be
    /// straight; where it curves, as when a lead nearly cancels a lag, a draw along its tangent is a plant that the data rule out.
    /// </summary>
    public IEnumerable<Element[]> DrawPlausible(int pairs, double widening, int seed) => Directions(pairs, seed).Select(direction =>
    {
        var allowed = fit.Cost + 3 * widening * widening * direction.DotProduct(direction) * variance;
        return Enumerable.Range(0, 8).Select(halvings => Moved(Math.ScaleB(widening, -halvings) * root * direction))
            .FirstOrDefault(row => CostOf(row) <= allowed, centre);
    });

    /// <summary>An element that showed no effect is thought of as having the dynamics of the strongest in its row.</summary>
    private static Dynamics Borrowed(Regression fit) =>
        fit.Hypothesis.Paths[Enumerable.Range(0, fit.Record.Inputs.Length).MaxBy(fit.Effect)] is { Form: not Form.Zero } strongest
            ? strongest.AsFirstOrder()
            : new Dynamics(Form.FirstOrder, fit.Record.Length / 10, 0);

    // By way of the correlations, because gains and delays may differ by many powers of ten.
    private static Matrix<double> SquareRoot(Matrix<double> covariance)
    {
        var deviations = covariance.Diagonal().Map(square => Math.Sqrt(Math.Max(square, 1e-200)));
        var correlation = covariance.MapIndexed((i, j, value) => (value + covariance[j, i]) / (2 * deviations[i] * deviations[j]));
        var modes = correlation.Evd(Symmetricity.Symmetric);
        return modes.EigenVectors.MapIndexed((i, j, value) => deviations[i] * value * Math.Sqrt(Math.Max(0, modes.EigenValues[j].Real)));
    }

    private IEnumerable<Vector<double>> Directions(int pairs, int seed)
    {
        var normal = new Normal(new Random(seed));
        return Enumerable.Range(0, pairs).Select(_ => Vector<double>.Build.Random(numbers.Count, normal)).SelectMany(z => new[] { z, -z });
    }

    /// <summary>With these elements held, and offset, drift, free responses and loads fitted anew.</summary>
    private double CostOf(Element[] row)
    {
        var (record, unexplained) = (fit.Record, (double[])fit.Target.Clone());
        List<double[]> free = [Regression.OffsetColumn(record), Regression.DriftColumn(record)];
        foreach (var (path, (dynamics, gain, rateGain)) in row.Index())
        {
            var columns = fit.Hypothesis.Columns(record, path, dynamics);
            for (var k = 0; k < dynamics.Coefficients; k++)
            {
                Vectors.Add(unexplained, k == 0 ? -gain : -rateGain, columns[k]);
            }

            free.AddRange(columns[dynamics.Coefficients..]);
        }

        var loads = Enumerable.Range(row.Length, fit.Hypothesis.Paths.Length - row.Length);
        var equations = new NormalEquations([.. free, .. loads.SelectMany(load => fit.Block(load).Concat(fit.Sensitivities(load)))]);
        var residual = equations.Residual(unexplained, equations.Solve(unexplained));
        return Vectors.Dot(residual, residual);
    }

    private Element[] Moved(Vector<double> steps)
    {
        var row = (Element[])centre.Clone();
        foreach (var (k, (path, kind, _)) in numbers.Index())
        {
            row[path] = kind switch
            {
                -1 => row[path] with { Gain = row[path].Gain + steps[k] },
                -2 => row[path] with { RateGain = row[path].RateGain + steps[k] },
                _ => row[path] with { Dynamics = row[path].Dynamics.Moved(kind, steps[k]) },
            };
        }

        return row;
    }
}

using System.Numerics;
using MathNet.Numerics.Distributions;

namespace MimoRuntime.Tuning.Quick.Fitting;

/// <summary>
/// What a row's data leave open, frequency by frequency. Beside the errors of its parameters, each path may be wrong by a factor of its
/// own in each band of frequencies (stochastic embedding; Goodwin, Gevers and Ninness 1992). Where the test has put power, the data pin
/// that factor down or correct it. Elsewhere it stays open, however well the shape happens to fit.
/// </summary>
internal sealed class RowUncertainty
{
    /// <summary>A band runs between two lags in this ratio, and passes half of what comes at its middle.</summary>
    private const double BandRatio = 3;

    /// <summary>The prior standard deviation of a lag's logarithm, and that of a dead time in response times.</summary>
    private const double ParameterPrior = 1;

    /// <summary>A lag over this share of the record may be much longer than it seems.</summary>
    private const double SlowLag = 0.04;

    /// <summary>
    /// The least prior standard deviation in a band above the dead time's frequency: every plant has lags too short to show.
    /// </summary>
    private const double FastBandPrior = 0.3;

    /// <summary>Prior standard deviations of a band's factor. The data choose: the wider ones are for a shape that visibly fails.</summary>
    private static readonly double[] BandPriors = [0.06, 0.25, 1];

    private readonly RowFit fit;
    private readonly double[] bandLags;
    private readonly List<Error> errors = [];
    private readonly LeastSquares posterior;
    private readonly double[] correction;

    public RowUncertainty(RowFit fit)
    {
        this.fit = fit;
        var bins = fit.Row.Bins;
        var bands = (int)Math.Ceiling(Math.Log(bins.Span / Math.Tau / bins.Width, BandRatio));
        bandLags = [.. Enumerable.Range(0, Math.Max(1, bands)).Select(k => bins.Span / Math.Tau / Math.Pow(BandRatio, k))];
        for (var input = 0; input < fit.Paths.Length; input++)
        {
            errors.AddRange(fit.Paths[input] is { } path ? ErrorsOf(path, input) : Unseen(input));
        }

        double[][] columns = [.. errors.Select(error => error.Column)];
        var products = Columns.Products(columns);
        var slopes = Columns.Products(columns, fit.Residual);
        posterior = BandPriors.Select(prior => (prior, Equations: new LeastSquares(products, Precisions(prior))))
            .MinBy(trial =>
                trial.Equations.LogDeterminant + errors.Where(error => error.IsBand).Sum(band => 2 * Math.Log(band.PriorAt(trial.prior)))
                - trial.Equations.Explained(slopes) / fit.Variance).Equations;
        correction = posterior.Solve(slopes);
    }

    /// <summary>Draws of all errors, in opposite pairs around the data's own correction; always the same ones.</summary>
    public double[][] Draw(int pairs, double widening, int seed)
    {
        var normal = new Normal(0, widening * Math.Sqrt(fit.Variance), new Random(seed));
        return [.. Enumerable.Range(0, pairs).Select(_ => posterior.Colour([.. normal.Samples().Take(errors.Count)]))
            .SelectMany(draw => new double[][] { [.. correction.Zip(draw, (a, b) => a + b)], [.. correction.Zip(draw, (a, b) => a - b)] })];
    }

    /// <summary>
    /// Per draw and actuator, the response at a point of the complex plane. The errors add, as they do in the fit. But below what the
    /// record has seen, that in the slowest pole divides, so that a draw may be anything from an integrator to a plain lag and still keep
    /// its sign.
    /// </summary>
    public Complex[][] At(Complex s, double[][] draws)
    {
        Complex[] nominal = [.. fit.Paths.Select(path => path?.At(s) ?? 0)];
        Complex[] changes = [.. errors.Select(error => error.Change(s, nominal[error.Input]))];
        var isUnseen = s.Magnitude * fit.Row.Bins.Span < 2;
        return Array.ConvertAll(draws, draw =>
        {
            Complex[] row = [.. nominal];
            for (var k = 0; k < changes.Length; k++)
            {
                row[errors[k].Input] += errors[k].Most is null || !isUnseen ? draw[k] * changes[k] : 0;
            }

            for (var k = 0; isUnseen && k < changes.Length; k++)
            {
                row[errors[k].Input] /= errors[k].Most is { } most
                    ? 1 - Math.Min(draw[k], most) * changes[k] / nominal[errors[k].Input] : 1;
            }

            return row;
        });
    }

    /// <summary>The standard deviation of a figure of one path, such as its gain.</summary>
    public double Deviation(int input, Func<FittedPath, double> figure)
    {
        var path = fit.Paths[input]!;
        double[] gradient = [.. errors.Select(error =>
            error.Input == input && error.Move is { } move ? (figure(move(error.Step)) - figure(path)) / error.Step : 0)];
        return Math.Sqrt(fit.Variance * posterior.Explained(gradient));
    }

    /// <summary>
    /// Fits a ramp on top of a path that seems to settle, and gives its rate with the standard deviation, in shares of the path's response
    /// per second. A negative rate turns the response round in the end.
    /// </summary>
    public (double Rate, double Deviation) HiddenRamp(int input)
    {
        if (fit.Paths[input] is not { Shape.Integrates: false } path || path.Shape.ResponseTime > 2 * fit.Row.Bins.Span)
        {
            return (0, 0);
        }

        var bins = fit.Row.Bins;
        var ramp = path.Simulate(fit.Row.Data.Inputs[input], bins with { History = 0, Count = bins.History + bins.Count });
        for (var k = 1; k < ramp.Length; k++)
        {
            ramp[k] += ramp[k - 1];
        }

        // The bands are left out, since they and the ramp would only blur each other.
        Error[] known = [.. errors.Where(error => !error.IsBand)];
        double[][] columns = [.. known.Select(error => error.Column), fit.Row.Prepare(ramp[bins.History..])];
        var equations = new LeastSquares(
            Columns.Products(columns), [.. known.Select(error => fit.Variance / (error.Prior * error.Prior)), 0]);
        var rate = equations.Solve(Columns.Products(columns, fit.Residual))[^1];
        var deviation = Math.Sqrt(fit.Variance * equations.Explained([.. known.Select(_ => 0.0), 1]));
        return (rate / bins.Width, deviation / bins.Width);
    }

    private double[] Precisions(double bandPrior) =>
        [.. errors.Select(error => fit.Variance / Math.Pow(error.PriorAt(bandPrior), 2))];

    private IEnumerable<Error> ErrorsOf(FittedPath path, int input)
    {
        const double SmallShare = 1e-5;
        var responses = fit.Row.Responses(input, path.Shape);
        yield return new Error(input, responses[0], (s, _) => path.Shape.At(s))
        {
            Move = step => path with { Gain = path.Gain + step },
            Step = SmallShare * path.Gain,
        };
        if (path.Shape.HasZero)
        {
            yield return new Error(input, responses[1], (s, _) => s * path.Shape.At(s))
            {
                Move = step => path with { RateGain = path.RateGain + step },
                Step = SmallShare * path.RateGain,
            };
        }

        foreach (var (parameter, column) in fit.Sensitivities(input).Index())
        {
            // A slow lag moves with the slope held, which the data know far better than they know the gain.
            var isSlowest = !path.Shape.Integrates && parameter == 1 + path.Shape.SlowestLag
                && path.Shape.Lags[parameter - 1] > SlowLag * fit.Row.Bins.Span;
            FittedPath Move(double step) =>
                (path with { Shape = path.Shape.Moved(parameter, step) }).Scaled(isSlowest ? Math.Exp(step) : 1);
            Columns.Add(column, isSlowest ? 1 : 0, fit.Effect(input));
            var step = fit.StepOf(parameter);
            var moved = Move(step);
            yield return new Error(input, column, (s, nominal) => (moved.At(s) - nominal) / step)
            {
                Move = Move,
                Step = step,
                Most = isSlowest ? 1 : null,
                Prior = ParameterPrior * (parameter == 0 ? path.Shape.ResponseTime + fit.Row.Bins.Width : 1),
            };
        }

        var bins = fit.Row.Bins;
        if (path.Shape.Integrates)
        {
            yield return Leak(path, input);
        }

        var response = path.Simulate(fit.Row.Data.Inputs[input], bins with { History = 0, Count = bins.History + bins.Count });
        double[][] lagged = [.. bandLags.Select(lag => Lagged(response, lag)[bins.History..]), response[bins.History..]];
        for (var band = 0; band < bandLags.Length; band++)
        {
            double slow = bandLags[band], fast = bandLags.ElementAtOrDefault(band + 1);
            double[] column = [.. lagged[band + 1]];
            Columns.Add(column, -1, lagged[band]);
            yield return new Error(input, fit.Row.Prepare(column), (s, nominal) => nominal * (1 / (1 + fast * s) - 1 / (1 + slow * s)))
            {
                IsBand = true,
                Prior = slow < path.Shape.Delay + 2 * bins.Width ? FastBandPrior : 0,
            };
        }
    }

    // What looks like an integrator may be a slow lag. The error is minus that lag's reciprocal.
    private Error Leak(FittedPath path, int input)
    {
        const double VerySlow = 1000, LikelyLeak = 10;
        var bins = fit.Row.Bins;
        var lag = VerySlow * bins.Span;
        var shape = path.Shape;
        double[] lags = shape.Lags.Length == 2 ? [.. shape.Lags, lag] : PathShape.Of(0, [lag, .. shape.Lags], false, false).Lags;
        var leaking = path.Scaled(lag) with { Shape = shape with { Integrates = false, Lags = lags } };
        var column = Columns.Scale(fit.Row.Prepare(leaking.Simulate(fit.Row.Data.Inputs[input], bins)), -lag);
        Columns.Add(column, lag, fit.Effect(input));
        return new Error(input, column, (s, nominal) => nominal / s) { Prior = LikelyLeak / bins.Span, Most = 0 };
    }

    /// <summary>
    /// A path that has not shown may be a weak one like the row's strongest, or that path behind a slow lag. The slow lag alone would
    /// not do: its response begins with a corner, which the data rule out far more easily than a smooth one that passes for a load.
    /// </summary>
    private IEnumerable<Error> Unseen(int input)
    {
        if (fit.Shapes[Enumerable.Range(0, fit.Shapes.Length).MaxBy(j => Columns.SquaredNorm(fit.Effect(j)))] is not { } strongest)
        {
            return [];
        }

        List<PathShape> shapes = [strongest with { HasZero = false }];
        if (!strongest.Integrates)
        {
            var slowLag = Math.Max(fit.Row.Bins.Span / 4, 3 * strongest.ResponseTime);
            var lags = strongest.TimeConstants().Prepend(slowLag).Take(PathShape.MostPoles);
            shapes.Add(PathShape.Of(strongest.Delay, lags, integrates: false, hasZero: false));
        }

        return shapes.Select(shape => new Error(input, fit.Row.Responses(input, shape)[0], (s, _) => shape.At(s)));
    }

    /// <summary>Through 1/(lag·s + 1), by the trapezoidal rule.</summary>
    private double[] Lagged(double[] values, double lag)
    {
        var share = 1 / (1 + 2 * lag / fit.Row.Bins.Width);
        var lagged = new double[values.Length];
        for (var k = 1; k < values.Length; k++)
        {
            lagged[k] = lagged[k - 1] + share * (values[k] + values[k - 1] - 2 * lagged[k - 1]);
        }

        return lagged;
    }

    /// <summary>One way in which the row may be wrong.</summary>
    /// <param name="Input">The path that it belongs to.</param>
    /// <param name="Column">What one unit of it does to the prepared record.</param>
    /// <param name="Change">What it does to the path's response, given the point and the fitted response there.</param>
    private sealed record Error(int Input, double[] Column, Func<Complex, Complex, Complex> Change)
    {
        public bool IsBand { get; init; }

        public double Prior { get; init; } = double.PositiveInfinity;

        /// <summary>The path with this much of the error; null if the path's shape cannot hold it.</summary>
        public Func<double, FittedPath>? Move { get; init; }

        /// <summary>An amount that is small enough for a derivative.</summary>
        public double Step { get; init; }

        /// <summary>Set for the error in the slowest pole: the most that leaves that pole stable.</summary>
        public double? Most { get; init; }

        public double PriorAt(double bandPrior) => IsBand ? Math.Max(Prior, bandPrior) : Prior;
    }
}

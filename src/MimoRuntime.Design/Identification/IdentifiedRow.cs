namespace MimoRuntime.Design.Identification;

/// <summary>One output's fit, held against every sample of the log.</summary>
internal sealed class IdentifiedRow
{
    public IdentifiedRow(double[] times, LoggedSignal output, OutputRecord samples, OutputFit fit)
    {
        (Fit, Uncertainty) = (fit, new RowUncertainty(fit.Chosen));
        var first = output.Values[Array.BinarySearch(times, samples.Times[0])];
        FreeRun = Run(fit.Chosen, samples with { Times = times, Weights = [.. times.Select(_ => 1.0)] }, first);
        var errors = samples.Times.Select((time, k) => samples.Values[k] + first - FreeRun[Array.BinarySearch(times, time)]).ToArray();
        Rms = Math.Sqrt(Vectors.Dot(errors, errors) / errors.Length);
        var far = Math.Max(6 * Vectors.RobustDeviation(errors), 0.2 * Math.Sqrt(fit.Chosen.Record.Variation() / errors.Length));
        OutlierCount = errors.Count(error => Math.Abs(error) > far);
    }

    public OutputFit Fit { get; }

    public RowUncertainty Uncertainty { get; }

    /// <summary>The fitted output at each time of the log.</summary>
    public double[] FreeRun { get; }

    /// <summary>Of the free run's error, outliers included.</summary>
    public double Rms { get; }

    public int OutlierCount { get; }

    /// <summary>The share of the output's variance that the fit leaves unexplained.</summary>
    public double Unexplained => Fit.Chosen.Cost / Math.Max(Fit.Chosen.Record.Variation(), double.Epsilon);

    /// <summary>
    /// The unmeasured steps that were fitted: when each came, counted from the log's start, and what it did to the output.
    /// </summary>
    public IEnumerable<(double Time, double Size)> Loads => Fit.Chosen.Hypothesis.Paths.Index().Skip(Fit.Chosen.Record.Inputs.Length)
        .Where(load => load.Item.Form != Form.Zero).Select(load => (load.Item.Delay, Fit.Chosen.Gain(load.Index)));

    /// <summary>The gain at which a path would explain all of the output's movement.</summary>
    public double TellingGain(int path)
    {
        var record = Fit.Chosen.Record;
        var input = record with { Values = [.. record.Times.Select(record.Inputs[path].At)] };
        return Math.Sqrt(record.Variation() / input.Variation());
    }

    // Offset and drift are no part of the model, so the run always gets the best of both, with the model held as it is.
    private static double[] Run(Regression fit, OutputRecord everyTime, double origin)
    {
        var (hypothesis, coefficients) = (fit.Hypothesis, fit.Coefficients);
        var line = new NormalEquations([fit.Record.Weights, Regression.DriftColumn(fit.Record with { Disturbance = null })])
            .Solve(fit.FreeRunResidual());
        var (offset, drift) = (origin + coefficients[0] + line[0], (hypothesis.Drift ? coefficients[1] : 0) + line[1]);
        var run = everyTime.Times.Select(time => offset + drift * time).ToArray();
        foreach (var (path, dynamics) in hypothesis.Paths.Index())
        {
            foreach (var (k, column) in hypothesis.Columns(everyTime, path, dynamics).Index())
            {
                Vectors.Add(run, coefficients[fit.GainColumn(path) + k], column);
            }
        }

        return run;
    }
}

namespace MimoRuntime.Design.Identification;

/// <summary>
/// Chooses one output's structure by evidence. It first builds a fit rich enough to leave only noise, and then takes away whatever that
/// fit can do without. Adding parts one by one would stall, because each missing part hides the worth of the others.
/// </summary>
internal static class StructureChoice
{
    private const int MostLoads = 2;

    /// <summary>A part stays, whatever the statistics say, if the cost would grow by this factor without it.</summary>
    private const double PlainlyNeeded = 1.1;

    /// <summary>A load or a lead must bring the cost down to this share. Either can explain away a little of anything.</summary>
    private const double Striking = 0.6;

    /// <summary>Second order throughout, with free responses and drift, and with loads and leads where the residuals call for them.</summary>
    public static Regression Enrich(Regression firstOrder, Func<Regression, Regression> withLoad)
    {
        var rich = SecondOrder(firstOrder);
        var best = Yardstick.Of(rich).IsWhite ? rich : WithLeads(rich);
        for (var loads = 0; loads < MostLoads && !Yardstick.Of(best).IsWhite; loads++)
        {
            firstOrder = withLoad(firstOrder);
            var loaded = SecondOrder(firstOrder);
            if (!IsStriking(loaded, best))
            {
                break;
            }

            best = Yardstick.Of(loaded).IsWhite ? loaded : WithLeads(loaded);
        }

        return best;
    }

    /// <summary>The simplest structure that the rich fit is not clearly better than.</summary>
    public static Regression Prune(Regression rich)
    {
        var (fit, yardstick, inputs) = (rich, Yardstick.Of(rich), rich.Record.Inputs.Length);
        if (Try(fit.Hypothesis with { Start = Start.InputsJustMoved }))
        {
            Try(fit.Hypothesis with { Start = Start.AtRest });
        }

        Try(fit.Hypothesis with { Drift = false });
        foreach (var path in Enumerable.Range(0, fit.Hypothesis.Paths.Length).OrderBy(path => path < inputs).ThenBy(rich.Effect))
        {
            if (fit.Hypothesis.Paths[path].Form == Form.Lead)
            {
                Try(fit.Hypothesis.With(path, fit.Hypothesis.Paths[path] with { Form = Form.SecondOrder }));
            }

            if (fit.Hypothesis.Paths[path].Form == Form.SecondOrder)
            {
                Try(fit.Hypothesis.With(path, fit.Hypothesis.Paths[path].AsFirstOrder()));
            }

            // The search has tried many lags and delays, and some will fit noise; so a path must earn its place twice over.
            if (fit.Hypothesis.Paths[path].Form == Form.FirstOrder || fit.Effect(path) < fit.Cost)
            {
                Try(fit.Hypothesis.With(path, fit.Hypothesis.Paths[path] with { Form = Form.Zero }), strictness: 1.5);
            }
        }

        return fit;

        bool Try(Hypothesis simpler, double strictness = 1)
        {
            var trial = Descent.From(fit.Record, simpler);
            var needed = (yardstick with { Variance = strictness * yardstick.Variance }).Prefers(fit, trial)
                || !yardstick.IsWhite && trial.Cost > PlainlyNeeded * fit.Cost + yardstick.Resolution;
            fit = needed ? fit : trial;
            return !needed;
        }
    }

    private static Regression SecondOrder(Regression firstOrder)
    {
        double[] shares = [0.15, 0.7];
        var moving = firstOrder.Hypothesis with { Start = Start.Moving };
        return Descent.Best(firstOrder.Record, shares.Select(share => moving.Select(path => path.AsSecondOrder(share))));
    }

    // Without its zero, an inverse response looks like a long delay, and an overshoot like a short lag.
    private static Regression WithLeads(Regression plain)
    {
        var fit = plain;
        foreach (var path in Enumerable.Range(0, plain.Record.Inputs.Length).OrderByDescending(plain.Effect))
        {
            var now = fit.Hypothesis.Paths[path] with { Form = Form.Lead };
            Dynamics[] starts = [new(Form.Lead, now.Lag + now.Delay / 4, now.Delay / 3, 0.2), new(Form.Lead, 3 * now.Lag, now.Delay, 0.15)];
            var trial = Descent.Best(fit.Record, starts.Select(start => fit.Hypothesis.With(path, start)));
            fit = trial.Cost < 0.95 * fit.Cost ? trial : fit;
        }

        return IsStriking(fit, plain) ? fit : plain;
    }

    private static bool IsStriking(Regression richer, Regression simpler) =>
        Yardstick.Of(richer) is var yardstick && yardstick.Prefers(richer, simpler) && (yardstick.IsWhite || richer.Cost < Striking * simpler.Cost);
}

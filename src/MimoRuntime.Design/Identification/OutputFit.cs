namespace MimoRuntime.Design.Identification;

/// <summary>The fit of one output to all inputs.</summary>
/// <param name="Chosen">The structure that the evidence supports.</param>
/// <param name="Rival">The richest structure tried, which explains the record as well.</param>
internal sealed record OutputFit(Regression Chosen, Regression Rival)
{
    private const int SearchPoints = 500, ChoicePoints = 4000, ReweighingRounds = 3;

    /// <summary>Bins are narrowed until every lag that matters spans this many.</summary>
    private const double BinsPerLag = 6;

    /// <param name="samples">The record, a point per sample.</param>
    /// <param name="earlier">A fit to an earlier part of the record, to start from.</param>
    /// <param name="mostPoints">Bounds the work, at the price of some accuracy in the fastest lags.</param>
    public static OutputFit Of(OutputRecord samples, Hypothesis? earlier, int mostPoints)
    {
        var record = samples.Binned(samples.Spacing * samples.Count / SearchPoints);
        var search = new StartSearch(record);
        var coarse = search.Run(earlier);
        if (Reweigh(coarse) is var cleaned && cleaned.Cost < coarse.Cost / 2)
        {
            // The outliers ruled that search, so it may have ended in the wrong valley.
            search = new StartSearch(cleaned.Record);
            coarse = search.Run(cleaned.Hypothesis);
        }

        var fine = coarse;
        while (fine.Record.Spacing > samples.Spacing && fine.Record.Count < mostPoints / 2 && IsTooCoarse(fine))
        {
            fine = Refine(fine, samples.Binned(fine.Record.Spacing * Math.Max(0.25, (double)fine.Record.Count / mostPoints)));
        }

        search = fine == coarse ? search : new StartSearch(fine.Record);
        var rich = Reweigh(fine.Record.Count > ChoicePoints ? EnrichedOnPart(fine) : StructureChoice.Enrich(fine, search.WithLoad));
        return new(StructureChoice.Simplest(StructureChoice.WithoutExtras(rich, fine.Hypothesis)), rich);
    }

    // Loads belong to the part that they were found in; in so long a record they count as coloured noise.
    private static Regression EnrichedOnPart(Regression firstOrder)
    {
        var part = Descent.From(firstOrder.Record.Busiest(ChoicePoints), firstOrder.Hypothesis);
        return Descent.From(firstOrder.Record, StructureChoice.Enrich(part, withLoad: fit => fit).Hypothesis);
    }

    private static bool IsTooCoarse(Regression fit) => fit.Hypothesis.Paths.Index().Any(path =>
        path.Item.Lag < BinsPerLag * fit.Record.Spacing && fit.Effect(path.Index) > 0.1 * fit.Cost)
        || fit.Cost > 0.5 * fit.Record.Variation();

    private static Regression Refine(Regression coarse, OutputRecord finer)
    {
        var found = new StartSearch(finer.Busiest(2 * SearchPoints)).Run(coarse.Hypothesis);
        return Reweigh(Descent.Best(finer, [coarse.Hypothesis, found.Hypothesis]));
    }

    private static Regression Reweigh(Regression fit)
    {
        var original = fit.Record;
        for (var round = 0; round < ReweighingRounds && Outliers.Reweighted(original, fit) is { } record; round++)
        {
            fit = Descent.From(record, fit.Hypothesis);
        }

        return fit;
    }
}

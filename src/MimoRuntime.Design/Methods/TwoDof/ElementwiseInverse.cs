using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Design.TwoDof;

/// <summary>
/// G⁻¹ with each element approximated by one rational function and one dead time (the paper's equations 16 to 19). It stays small at any
/// size, but each approximation's error is interaction.
/// </summary>
internal sealed class ElementwiseInverse
{
    private readonly TransferMatrix plant;
    private readonly (int Numerator, int Denominator)? given;
    private readonly double lambda;
    private readonly LeadingTerms leading;
    private readonly DeterminantZeros found;
    private readonly IReadOnlyList<Complex> zeros;
    private readonly WideSeries[][] series;
    private readonly PadeChoice choice;
    private readonly Dictionary<Complex, (SmallMatrix Plant, SmallMatrix Inverse)> responses = [];

    /// <param name="plant">G.</param>
    /// <param name="lambda">The closed-loop time constant that the approximations have to serve.</param>
    /// <param name="given">The degrees of the approximations; null to choose them for each element.</param>
    public ElementwiseInverse(TransferMatrix plant, double lambda, (int Numerator, int Denominator)? given)
    {
        (this.plant, this.lambda, this.given) = (plant, lambda, given);
        leading = new LeadingTerms(plant);
        found = DeterminantZeros.Of(plant);
        zeros = PlantInverse.Dominant(found, lambda);
        var length = given is var (above, below) ? above + below : 2 * PadeChoice.HighestOrder + leading.Determinant.Degree + zeros.Count;
        series = WideSeries.Inverse(plant, length + 1);
        choice = new PadeChoice(FrequencyScales.Of(plant.Elements.SelectMany(element => element.Terms)).OrUnit().Lowest, lambda);
    }

    public PlantInverse Build()
    {
        var indices = Enumerable.Range(0, plant.Rows).ToList();
        return new PlantInverse(
            [.. indices.Select(i => Line([.. indices.Select(j => (j, i))]))],
            [.. indices.Select(i => Line([.. indices.Select(j => (i, j))]))],
            PlantInverse.Describe(found, zeros.Count));
    }

    /// <summary>The paper's L and n of an element of G⁻¹: by how much it predicts, and by how much it is improper.</summary>
    internal (double Prediction, int Excess) Demands(int row, int column) =>
        (leading.Determinant.Delay - leading.Cofactor(column, row).Delay,
            leading.Determinant.Degree - leading.Cofactor(column, row).Degree);

    private InverseLine Line((int Row, int Column)[] places)
    {
        var present = places.Select(place => Demands(place.Row, place.Column)).Where(demand => double.IsFinite(demand.Prediction)).ToList();
        var (delay, order) = (present.Max(demand => demand.Prediction), Math.Max(1, present.Max(demand => demand.Excess)));
        var allPass = PlantInverse.AllPass(zeros.Distinct().SelectMany(zero => Enumerable.Repeat(zero, PoleOrder(places, zero))));
        var lags = new Term(1, [], allPass.Denominator);
        TransferFunction Element((int Row, int Column) place)
        {
            var prediction = Demands(place.Row, place.Column).Prediction;
            return double.IsInfinity(prediction)
                ? TransferFunction.Zero
                : new TransferFunction(
                    (Approximate(place, new Term(1, allPass.Numerator, [], prediction), lags, order) * lags).WithDelay(delay))
                    .Delayed(-prediction);
        }

        return new InverseLine([.. places.Select(Element)], new TransferFunction(allPass.WithDelay(delay)), order);
    }

    /// <summary>
    /// The paper's D: an element of G⁻¹ times <paramref name="taming"/>, which takes away its prediction and its unstable poles.
    /// </summary>
    private Term Approximate((int Row, int Column) place, Term taming, Term lags, int order)
    {
        var (row, column) = place;
        var whole = series[row][column] * WideSeries.Of(new TransferFunction(taming), series[row][column].Length);
        var excess = order + lags.Order;
        if (given is var (above, below))
        {
            return PadeChoice.Given(whole, Math.Min(above, below + excess), below);
        }

        // An error in the element reaches the measurements through the plant's column for the same actuator.
        double Effect(Complex s) => (lags.Evaluate(s) / Complex.Pow(lambda * s + 1, order)).Magnitude
            * Enumerable.Range(0, plant.Rows).Max(k => At(s).Plant[k, row].Magnitude);
        return choice.Best(whole, excess, s => At(s).Inverse[row, column] * taming.Evaluate(s), Effect);
    }

    /// <summary>How often a zero of det G is a pole of these elements of G⁻¹: ten times nearer, they grow by that power of ten.</summary>
    private int PoleOrder((int Row, int Column)[] places, Complex zero)
    {
        double Size(double distance) => places.Max(place => At(zero * (1 + distance)).Inverse[place.Row, place.Column].Magnitude);
        return Math.Clamp((int)Math.Round(Math.Log10(Size(1e-5) / Size(1e-4))), 0, zeros.Count(zero.Equals));
    }

    private (SmallMatrix Plant, SmallMatrix Inverse) At(Complex s)
    {
        if (!responses.TryGetValue(s, out var response))
        {
            var value = SmallMatrix.Build(plant.Rows, (i, j) => plant[i, j].Evaluate(s));
            responses[s] = response = (value, value.Inverse(out _));
        }

        return response;
    }
}

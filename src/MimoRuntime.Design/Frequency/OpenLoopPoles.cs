using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// The poles of a plant's minimal realisation that feedback has to move. A pole that several elements share may count only once.
/// </summary>
/// <param name="Unstable">How many lie in the right half plane.</param>
/// <param name="Integrators">How many lie at the origin.</param>
internal sealed record OpenLoopPoles(int Unstable, int Integrators)
{
    private const int CirclePoints = 32;

    /// <exception cref="JobFailedException">The plant has an undamped pole.</exception>
    public static OpenLoopPoles Of(TransferMatrix plant)
    {
        var poles = plant.Elements.SelectMany(element => element.Poles()).ToList();
        if (poles.Find(pole => pole != 0 && Math.Abs(pole.Real) < 1e-7 * pole.Magnitude) is { Magnitude: > 0 } undamped)
        {
            throw new JobFailedException(
                $"The plant has an undamped oscillation at frequency {Figure.Of(undamped.Magnitude)}, which the stability check does not "
                + "cover. Give that pole its damping, however small.");
        }

        var distinct = new List<Complex>();
        foreach (var pole in poles.Where(pole => pole.Real >= 0 && !distinct.Exists(other => Same(pole, other))))
        {
            distinct.Add(pole);
        }

        return new OpenLoopPoles(
            distinct.Where(pole => pole != 0).Sum(pole => Degree(plant, pole, poles)), distinct.Contains(0) ? Degree(plant, 0, poles) : 0);
    }

    private static bool Same(Complex a, Complex b) => (a - b).Magnitude <= 1e-4 * a.Magnitude;

    /// <summary>
    /// The McMillan degree at a pole: the rank of the Hankel matrix of its Laurent coefficients, here from Cauchy's integral.
    /// </summary>
    private static int Degree(TransferMatrix plant, Complex pole, List<Complex> poles)
    {
        var singular = plant.Select(element => new(element.Terms.Where(term => term.Poles().Any(other => Same(pole, other)))));
        var terms = singular.Elements.SelectMany(element => element.Terms).ToList();
        var (size, order) = (plant.Rows, terms.Max(term => term.Poles().Count(other => Same(pole, other))));
        var nearest = poles.Where(other => !Same(pole, other)).Select(other => (other - pole).Magnitude);
        var radius = nearest.Append(FrequencyScales.Of(terms).OrUnit().Lowest).Min() / 4;
        var circle = Enumerable.Range(0, CirclePoints).Select(k => Complex.FromPolarCoordinates(1, 2 * Math.PI * k / CirclePoints))
            .ToArray();
        var values = circle.Select(turn => singular.Evaluate(pole + radius * turn)).ToArray();

        // Units must not decide the rank.
        var sizes = values[0].Map(value => value.Magnitude);
        var rows = sizes.RowNorms(double.PositiveInfinity).Map(norm => norm > 0 ? norm : 1, Zeros.Include);
        var columns = sizes.MapIndexed((i, _, value) => value / rows[i]).ColumnNorms(double.PositiveInfinity);
        var hankel = Matrix<Complex>.Build.Dense(size * order, size * order, (i, j) => columns[j % size] == 0 ? 0 : Enumerable
            .Range(0, CirclePoints)
            .Aggregate(Complex.Zero, (sum, k) => sum + values[k][i % size, j % size] * Complex.Pow(circle[k], i / size + j / size + 1))
            / (CirclePoints * rows[i % size] * columns[j % size]));
        return hankel.Svd(computeVectors: false).S.Count(value => value.Magnitude > 1e-9);
    }
}

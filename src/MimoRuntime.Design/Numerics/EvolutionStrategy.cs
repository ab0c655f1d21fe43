using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Random;

namespace MimoRuntime.Design;

/// <summary>
/// Minimises a cost that has corners, where a simplex or a gradient stalls: the matrix adaptation evolution strategy (Beyer and Sendhoff
/// 2017). Its seed is fixed, so the same problem always gives the same answer.
/// </summary>
internal static class EvolutionStrategy
{
    /// <summary>
    /// The best point of each generation with its cost, until the evaluations are spent or the steps are below the tolerance.
    /// </summary>
    public static IEnumerable<(double[] Point, double Cost)> Search(
        Func<double[], double> cost, double[] start, double step, int evaluations, double tolerance)
    {
        var size = start.Length;
        var population = 6 + (int)(4 * Math.Log(size));
        var weights = Vector<double>.Build.Dense(population / 2, rank => Math.Log((population + 1) / 2.0 / (rank + 1))).Normalize(1);
        var mass = 1 / (weights * weights);
        var pathRate = (mass + 2) / (mass + size + 5);
        var pathShare = 2 / ((size + 1.3) * (size + 1.3) + mass);
        var rankShare = Math.Min(1 - pathShare, 2 * (mass - 2 + 1 / mass) / ((size + 2) * (size + 2) + mass));
        var normal = new Normal(new MersenneTwister(seed: 1, threadSafe: false));
        var identity = Matrix<double>.Build.DenseIdentity(size);
        var (mean, path, shape) = (Vector<double>.Build.DenseOfArray(start), Vector<double>.Build.Dense(size), identity);
        for (var spent = 0; spent < evaluations && step * shape.FrobeniusNorm() > tolerance; spent += population)
        {
            var ranked = Enumerable.Range(0, population)
                .Select(_ => Vector<double>.Build.Random(size, normal))
                .Select(draw => (Draw: draw, Point: (mean + step * (shape * draw)).ToArray()))
                .Select(trial => (trial.Draw, trial.Point, Cost: cost(trial.Point)))
                .OrderBy(trial => double.IsNaN(trial.Cost) ? double.PositiveInfinity : trial.Cost)
                .Take(weights.Count)
                .ToList();
            yield return (ranked[0].Point, ranked[0].Cost);

            var draws = Matrix<double>.Build.DenseOfColumnVectors(ranked.Select(trial => trial.Draw));
            var move = draws * weights;
            mean += step * (shape * move);
            path = (1 - pathRate) * path + Math.Sqrt(mass * pathRate * (2 - pathRate)) * move;
            var spread = (draws * Matrix<double>.Build.DiagonalOfDiagonalVector(weights)).TransposeAndMultiply(draws);
            shape *= identity + pathShare / 2 * (path.OuterProduct(path) - identity) + rankShare / 2 * (spread - identity);
            step *= Math.Exp(pathRate / 2 * (path * path / size - 1));
        }
    }
}

using MathNet.Numerics.Statistics;

namespace MimoRuntime.Benchmarks;

/// <summary>Measures two things in turns, so that whatever else the machine does falls on both alike.</summary>
internal sealed record Rounds<T>(IReadOnlyList<T> Ours, IReadOnlyList<T> Baseline)
{
    public (double Ours, double Baseline) Medians(Func<T, double> figure) =>
        (Ours.Select(figure).Median(), Baseline.Select(figure).Median());
}

internal static class Rounds
{
    public static Rounds<T> Alternate<T>(int rounds, Func<T> ours, Func<T> baseline)
    {
        var pairs = Enumerable.Range(0, rounds).Select(_ => (Ours: ours(), Baseline: baseline())).ToArray();
        return new Rounds<T>([.. pairs.Select(pair => pair.Ours)], [.. pairs.Select(pair => pair.Baseline)]);
    }
}

namespace MimoRuntime.Benchmarks.Speed;

internal static class Ratios
{
    /// <summary>Adds a row whose target is a multiple of its baseline.</summary>
    public static void Ratio(
        this Report report, string what, (double Ours, double Baseline) figures, string unit, string baseline, double most)
    {
        var ratio = figures.Ours / figures.Baseline;
        report.Target(
            what, $"{Round(figures.Ours)} {unit}, {ratio:F2}×", $"{Round(figures.Baseline)} {unit}, {baseline}", $"{most}×", ratio <= most);
    }

    private static string Round(double value) => value.ToString(value >= 100 ? "F0" : "F1");
}

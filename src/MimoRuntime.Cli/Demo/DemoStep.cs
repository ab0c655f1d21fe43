using MimoRuntime.Configuration;
using MimoRuntime.Engine;

namespace MimoRuntime.Cli;

/// <summary>Steps the first setpoint of a running plant, and shows how both measurements answer while they do.</summary>
internal static class DemoStep
{
    private const double Size = 1;
    private const int Rows = 15, BarWidth = 24;

    // Each row is the mean over a minute, so that noise does not pass for interaction.
    private static readonly TimeSpan RowEvery = TimeSpan.FromMinutes(4), Averaged = TimeSpan.FromMinutes(1);

    public static void Show(IRuntime runtime, RuntimeSettings settings, Terminal terminal, CancellationToken cancel)
    {
        var plant = settings.Plants[0];
        var (stepped, other) = (plant.Measurements[0], plant.Measurements[1]);
        var before = runtime.Status().Plants[plant.Name];
        double[] origins = [.. before.Measurements.Values.Select(loop => loop.Setpoint)];
        runtime.Execute(new SetValue(plant.Name, stepped.Name, stepped.Range.Clamp(origins[0] + Size)), "demo");

        // Sped up, the plant runs on for minutes while the command is on its way.
        runtime.Wait(Averaged, cancel);
        var since = runtime.Samples(plant.Name, before.NextSample);
        var start = since.First + Enumerable.Range(0, since.Count).TakeWhile(sample => since.Setpoints(sample)[0] == origins[0]).Count();
        terminal.Out.WriteLine($"{"min",5}  {stepped.Name,7}  {"",-(BarWidth + 6)}{other.Name,7}");
        var (perRow, perMean) = ((int)(RowEvery / settings.Scan), (int)(Averaged / settings.Scan));
        double reached = 0, interaction = 0;
        for (var row = 0; row <= Rows; row++)
        {
            var means = Means(runtime, plant.Name, start + row * perRow - perMean / 2, perMean, cancel);
            (reached, interaction) = (means[0], Math.Max(interaction, Math.Abs(means[1] - origins[1])));
            terminal.Out.WriteLine(
                $"{row * RowEvery.TotalMinutes,5}  {means[0],7:F2}  {Bar(means[0] - origins[0]),-(BarWidth + 6)}"
                + $"{means[1],7:F2}  {Bar(means[1] - origins[1])}".TrimEnd());
        }

        terminal.Out.WriteLine(
            $"{stepped.Name} went from {origins[0]} to {reached:F2} {stepped.Unit}, "
            + $"and {other.Name} moved by at most {interaction / Size:P1} of that step.");
    }

    private static double[] Means(IRuntime runtime, string plant, long from, int count, CancellationToken cancel)
    {
        SampleBatch batch;
        while ((batch = runtime.Samples(plant, from, count)).Count < count)
        {
            runtime.Wait(Averaged / 4, cancel);
        }

        return [.. Enumerable.Range(0, batch.Loops).Select(
            loop => Enumerable.Range(0, count).Average(sample => batch.Measurements(sample)[loop]))];
    }

    private static string Bar(double change) => new('#', (int)Math.Min(BarWidth + 5, Math.Round(Math.Abs(change) / Size * BarWidth)));
}

using MimoRuntime.Station.Tests.Tuning.Quick.Trials;
using MimoRuntime.Station.Tests.Tuning.Tracking;

namespace MimoRuntime.Benchmarks.Tracking;

internal sealed class HardTrials : IBenchmark
{
    public string Name => "tracking/trials";

    public string Summary =>
        "Rehearses the method tracking under noise and trouble, and on random plants, and judges it on the true plant.";

    public void Run(Report report)
    {
        IEnumerable<int> Seeds(int count) => Enumerable.Range(1, report.Brief ? 1 : count);
        (string Name, IEnumerable<Trial> Trials)[] sets =
        [
            ("Wood-Berry, noise 0.02", Seeds(20).Select(seed => ShippedTrials.WoodBerry(seed, inAuto: seed % 2 == 0))),
            ("The same with trouble", ShippedTrials.Troubles.SelectMany(
                trouble => Seeds(3).Select(seed => ShippedTrials.Troubled(trouble, seed, false)))),
            ("Random 1×1", Seeds(40).Select(seed => RandomTrials.Of(1, seed))),
            ("Random 2×2", Seeds(200).Select(seed => RandomTrials.Of(2, seed))),
            ("Random 3×3", Seeds(20).Select(seed => RandomTrials.Of(3, seed))),
        ];
        report.Table(
            ["Plants", "Runs", "Good", "Refused", "Short of the margins", "Unstable", "True gain margins", "True phase margins"],
            [.. sets.Select(set => Row(set.Name, set.Trials, report))]);
    }

    private static string[] Row(string name, IEnumerable<Trial> trials, Report report)
    {
        var verdicts = new List<Verdict>();
        var margins = new List<(double Gain, double Phase)>();
        foreach (var run in trials.Select(trial => TrackingTrial.Run(trial)))
        {
            report.Progress(run.ToString());
            verdicts.Add(run.Verdict);
            margins.AddRange(run.True?.Margins.Select(loop => (loop.Gain, loop.Phase)) ?? []);
        }

        return
        [
            name,
            $"{verdicts.Count}",
            .. new[] { Verdict.Good, Verdict.Refused, Verdict.Wrong, Verdict.Unstable }.Select(
                verdict => $"{verdicts.Count(found => found == verdict)}"),
            margins.Count == 0 ? "-" : $"{margins.Min(loop => loop.Gain):F2} to {margins.Max(loop => loop.Gain):F2}",
            margins.Count == 0 ? "-" : $"{margins.Min(loop => loop.Phase):F1}° to {margins.Max(loop => loop.Phase):F1}°",
        ];
    }
}

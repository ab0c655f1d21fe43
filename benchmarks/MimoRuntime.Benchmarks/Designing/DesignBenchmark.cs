using MathNet.Numerics.Statistics;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks;

/// <summary>Times are processor time of the whole process, which other work on the machine changes less than it does the clock's.</summary>
internal sealed class DesignBenchmark : IBenchmark
{
    private static readonly (string Plant, double Gamma, string[] Steps, double Until, double Paper, double Most)[] Examples =
    [
        ("wood-berry", 0.47, ["1=1@0", "2=1@80"], 160, 19.13, 15.3),
        ("vinante-luyben", 0.53, ["1=1@0", "2=1@50"], 100, 5.54, 4.43),
        ("ogunnaike-ray", 0.06, ["1=1@0", "2=1@200", "3=5@400"], 600, 268.3, 100),
    ];

    public string Name => "design";

    public string Summary => "The optimal method's IAE beside the paper's, and how long designs and checks take.";

    public void Run(Report report)
    {
        var (column, rooms, rounds) = (Model("wood-berry"), Model("hvac"), report.Brief ? 1 : 3);

        // First, so that they include compiling the code as a command does.
        Time(report, "First analytical 2×2 design in a process", 1, null, () => Designer.Design(column, new("eotf")));
        Time(report, "Optimal 2×2 PID", rounds, 3, () => Designer.Design(column, new("optimal") { Gamma = 0.47 }));
        Time(report, "Optimal 4×4 PID", rounds, 30, () => Designer.Design(rooms, new("optimal") { Gamma = 0.5 }));
        foreach (var method in new[] { "multiloop", "eotf" })
        {
            Time(report, $"{method} 2×2 with its check", 7 * rounds, 0.1, () => Designer.Design(column, new(method) { Lambda = [2.5, 6] }));
            Time(report, $"{method} 2×2 for a gamma", 7 * rounds, 0.1, () => Designer.Design(column, new(method) { Gamma = 0.45 }));
        }

        foreach (var (plant, gamma, texts, until, paper, most) in Examples.Take(rounds))
        {
            var model = Model(plant);
            var steps = texts.Select(text => StepChange.Parse(text, model)).ToList();
            var design = Designer.Design(model, new("optimal") { Gamma = gamma, Steps = steps, Until = until });
            var iae = TimeResponse.Simulate(model, design.Controller, steps, until).Iae;
            report.Target($"Optimal PID IAE, {plant} at gamma {gamma}", Figure.Of(iae), $"{paper} (paper)", $"at most {most}", iae <= most);
        }
    }

    private static PlantModel Model(string name) => ModelFile.Read(Repository.PathOf($"config/models/{name}.yaml"));

    private static void Time(Report report, string what, int rounds, double? mostSeconds, Func<DesignResult> design)
    {
        report.Progress(what);
        var seconds = Enumerable.Range(0, rounds).Select(_ =>
        {
            var start = Environment.CpuUsage.TotalTime;
            design();
            return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        }).Median();
        if (mostSeconds is null)
        {
            report.Line($"{what}: {Figure.Of(1000 * seconds, 2)} ms.");
        }
        else
        {
            report.Target(what, $"{Figure.Of(1000 * seconds, 2)} ms", "", $"{1000 * mostSeconds} ms", seconds <= mostSeconds);
        }
    }
}

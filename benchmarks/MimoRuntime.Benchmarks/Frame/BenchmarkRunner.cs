using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks;

/// <summary>Runs the benchmarks or groups that the command line names, in its order, or lists them.</summary>
internal static class BenchmarkRunner
{
    private const string Everything = "all", BriefFlag = "--brief";

    public static int Run(string[] args, TextWriter output, TextWriter error)
    {
        IBenchmark[] known = [.. typeof(IBenchmark).Assembly.GetTypes()
            .Where(type => type is { IsClass: true, IsAbstract: false } && type.IsAssignableTo(typeof(IBenchmark)))
            .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
            .OrderBy(benchmark => benchmark.Name)];
        string[] names = [.. args.Where(arg => arg != BriefFlag)];
        if (names.Length == 0 || !names.All(name => known.Any(benchmark => Selects(name, benchmark))))
        {
            error.WriteLine($"Name benchmarks, groups or \"{Everything}\". {BriefFlag} only tries them out.");
            Array.ForEach(known, benchmark => error.WriteLine($"  {benchmark.Name,-24}{benchmark.Summary}"));
            return 2;
        }

        var report = new Report(output, error) { Brief = args.Contains(BriefFlag) };
        var chosen = names.SelectMany(name => known.Where(benchmark => Selects(name, benchmark))).Distinct();
        var failures = chosen.Count(benchmark => !TryRun(benchmark, report));
        report.PrintTargets();
        return failures == 0 ? 0 : 1;
    }

    private static bool Selects(string name, IBenchmark benchmark) =>
        name == Everything || benchmark.Name == name || benchmark.Name.StartsWith(name + "/", StringComparison.Ordinal);

    private static bool TryRun(IBenchmark benchmark, Report report)
    {
        report.Progress($"{benchmark.Name}: {benchmark.Summary}");
        try
        {
            benchmark.Run(report);
            return true;
        }
        catch (Exception failure) when (failure is JobFailedException or BadInputException)
        {
            report.Progress($"{benchmark.Name} failed: {failure.Message}");
            return false;
        }
    }
}

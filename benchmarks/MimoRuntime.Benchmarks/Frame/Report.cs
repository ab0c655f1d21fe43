namespace MimoRuntime.Benchmarks;

/// <summary>Where a benchmark prints: Markdown, ready for the manual, to standard output, and progress to standard error.</summary>
internal sealed class Report(TextWriter output, TextWriter progress)
{
    private readonly List<string[]> targets = [];

    /// <summary>Whether to run for a few seconds only, to see that it works. Such figures are not for the manual.</summary>
    public bool Brief { get; init; }

    public void Progress(string text) => progress.WriteLine(text);

    public void Line(string text) => output.WriteLine(text + Environment.NewLine);

    public void Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows)
    {
        foreach (var cells in rows.Prepend([.. headings.Select(_ => "---")]).Prepend(headings))
        {
            output.WriteLine($"| {string.Join(" | ", cells)} |");
        }

        output.WriteLine();
    }

    /// <summary>Adds a row to the one table of targets that ends the run.</summary>
    public void Target(string what, string ours, string baseline, string target, bool met)
    {
        targets.Add([what, ours, baseline, target, met ? "yes" : "**no**"]);
        Progress(string.Join(" | ", targets[^1]));
    }

    public void PrintTargets()
    {
        if (targets.Count > 0)
        {
            Table(["What", "MimoRuntime", "Baseline", "Target", "Met"], targets);
        }
    }
}

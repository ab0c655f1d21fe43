namespace MimoRuntime.Design.Reports;

/// <summary>One topic of a result in words and figures, which the terminal and a report both show.</summary>
internal sealed record Section(string Title)
{
    /// <summary>The outcome, shown first.</summary>
    public (bool Good, string Text)? Verdict { get; init; }

    public IReadOnlyList<string> Headings { get; init; } = [];

    public IReadOnlyList<IReadOnlyList<string>> Rows { get; init; } = [];

    /// <summary>Sentences, shown after the table.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public static bool IsWarning(string note) => note.StartsWith("Warning", StringComparison.Ordinal);
}

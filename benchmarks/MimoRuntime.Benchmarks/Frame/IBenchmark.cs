namespace MimoRuntime.Benchmarks;

/// <summary>One benchmark. Every class that implements this is found and added; it needs a constructor with no parameters.</summary>
internal interface IBenchmark
{
    /// <summary>What the command line calls it. <c>speed/wake-up</c> also runs under the name of its group, <c>speed</c>.</summary>
    string Name { get; }

    /// <summary>What it measures, in a line.</summary>
    string Summary { get; }

    void Run(Report report);
}

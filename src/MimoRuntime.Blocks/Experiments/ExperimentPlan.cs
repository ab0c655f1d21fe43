namespace MimoRuntime.Blocks.Experiments;

/// <summary>
/// The description of one stretch of a tuning test. It travels from the station to the engine as JSON, under the name of its type, so a
/// derived record needs no registration but must be plain data.
/// </summary>
internal abstract record ExperimentPlan
{
    /// <summary>Builds the block, off the scan thread.</summary>
    /// <param name="loops">The plant's size.</param>
    /// <param name="scanSeconds">The scan period.</param>
    public abstract IExperiment Build(int loops, double scanSeconds);
}

/// <summary>A tuning test as the scan runs it. The engine, not the experiment, guards test steps, ranges, limits and quality.</summary>
internal interface IExperiment
{
    /// <summary>Whether it has what it came for. The scan keeps stepping it until the next experiment, or the end of the test.</summary>
    bool Done { get; }

    /// <summary>Its progress and results, of a fixed length of at most 256; the engine publishes them with its status.</summary>
    ReadOnlySpan<double> Report { get; }

    /// <summary>One scan, on the scan thread: no allocation, lock or exception.</summary>
    /// <param name="measurements">In engineering units, none of them bad.</param>
    /// <param name="moves">
    /// Offsets from where the actuators stood when the test began or, in a closed-loop test, from the running controller's output.
    /// In: the offsets really applied in the last scan. Out: the new ones.
    /// </param>
    void Step(ReadOnlySpan<double> measurements, Span<double> moves);
}

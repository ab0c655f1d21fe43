namespace MimoRuntime.Hil;

/// <summary>The physics of a simulated plant, in deviations from its operating point, where it starts at rest.</summary>
internal interface IProcess
{
    /// <summary>Holds the inputs for one step and gives the outputs at its end. It does not allocate.</summary>
    void Advance(ReadOnlySpan<double> inputs, Span<double> outputs);
}

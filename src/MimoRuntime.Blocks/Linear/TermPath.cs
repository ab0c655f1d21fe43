namespace MimoRuntime.Blocks;

/// <summary>A term, the output that it adds to, and its tap on the <see cref="DelayLine"/>.</summary>
internal readonly record struct TermPath(SampledTerm Term, int Row, int Tap);

namespace MimoRuntime.Blocks;

/// <summary>Appends blocks' states to a buffer.</summary>
internal ref struct StateWriter(Span<double> buffer)
{
    private Span<double> rest = buffer;

    public void Write(scoped ReadOnlySpan<double> values)
    {
        values.CopyTo(rest);
        rest = rest[values.Length..];
    }
}

/// <summary>Takes back, in the same order, what a <see cref="StateWriter"/> wrote.</summary>
internal ref struct StateReader(ReadOnlySpan<double> buffer)
{
    private ReadOnlySpan<double> rest = buffer;

    public double Next()
    {
        var value = rest[0];
        rest = rest[1..];
        return value;
    }

    public void Read(Span<double> values)
    {
        rest[..values.Length].CopyTo(values);
        rest = rest[values.Length..];
    }
}

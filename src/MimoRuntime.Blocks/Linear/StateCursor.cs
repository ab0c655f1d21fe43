namespace MimoRuntime.Blocks;

/// <summary>
/// Walks through the state of a block, to count it, save it or load it. A block lists its state once, so the three cannot disagree.
/// </summary>
internal ref struct StateCursor
{
    private readonly Span<double> buffer;
    private readonly Job job;

    private StateCursor(Span<double> buffer, Job job)
    {
        this.buffer = buffer;
        this.job = job;
    }

    private enum Job
    {
        Count,
        Save,
        Load,
    }

    /// <summary>How many numbers it has passed.</summary>
    public int Position { get; private set; }

    public readonly bool IsLoading => job == Job.Load;

    public static StateCursor Counting() => new([], Job.Count);

    public static StateCursor Saving(Span<double> target) => new(target, Job.Save);

    public static StateCursor Loading(Span<double> source) => new(source, Job.Load);

    /// <summary>The next so many numbers, to fill in a save and to read in a load. It is empty in a count.</summary>
    public Span<double> Take(int count)
    {
        var numbers = job == Job.Count ? [] : buffer.Slice(Position, count);
        Position += count;
        return numbers;
    }

    public void Keep(scoped Span<double> values)
    {
        var stored = Take(values.Length);
        if (job == Job.Save)
        {
            values.CopyTo(stored);
        }
        else if (job == Job.Load)
        {
            stored.CopyTo(values);
        }
    }

    public void Keep(scoped ref double value) => Keep(new Span<double>(ref value));

    // Another thread may save while the scan runs, so only a load writes to the block.
    public void Keep(scoped ref int value)
    {
        double number = value;
        Keep(ref number);
        if (IsLoading)
        {
            value = (int)number;
        }
    }

    public void Keep(scoped ref bool value)
    {
        double number = value ? 1 : 0;
        Keep(ref number);
        if (IsLoading)
        {
            value = number != 0;
        }
    }

    public void Keep(scoped ref LoopSet value)
    {
        var mask = value.Mask;
        Keep(ref mask);
        if (IsLoading)
        {
            value = new LoopSet(mask);
        }
    }
}

namespace MimoRuntime.Engine;

/// <summary>A sequence lock: the scan never waits, and a reader tries again if the scan changed what it was reading.</summary>
internal sealed class ChangeCounter
{
    /// <summary>A reader makes do with what it has after this many tries, so that a scan that hangs midway cannot hang it too.</summary>
    public const int Tries = 20;

    private int count;

    public void Begin()
    {
        Volatile.Write(ref count, count + 1);
        Volatile.WriteBarrier();
    }

    public void End() => Volatile.Write(ref count, count + 1);

    public int Mark() => Volatile.Read(ref count);

    /// <summary>Whether all that was read since <see cref="Mark"/> belongs together. If not, it gives the scan time to finish.</summary>
    public bool UnchangedSince(int mark)
    {
        Volatile.ReadBarrier();
        var unchanged = (mark & 1) == 0 && Volatile.Read(ref count) == mark;
        if (!unchanged)
        {
            Thread.Sleep(Volatile.Read(ref count) == mark ? 1 : 0);
        }

        return unchanged;
    }
}

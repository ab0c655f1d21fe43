namespace MimoRuntime.Blocks;

/// <summary>
/// Times a hold and the glide that follows it. While a signal is held, the controller sees its last value. Afterwards an offset hides the
/// difference to the true one, and shrinks to nothing in equal steps. So the hold causes no bump and leaves no trace.
/// </summary>
internal struct Glide
{
    private int heldScans;
    private int scansLeft;

    public readonly int HeldScans => heldScans;

    public readonly bool IsUnderWay => scansLeft > 0;

    public void CountHeldScan() => heldScans = Math.Min(heldScans + 1, int.MaxValue - 1);

    public void CountAsHeldFor(int scans) => heldScans = scans;

    /// <summary>Ends the hold.</summary>
    public void Begin(int scans)
    {
        scansLeft = Math.Max(scansLeft, scans);
        heldScans = 0;
    }

    /// <summary>Advances a glide that is under way by one scan, and returns the share of each offset that remains.</summary>
    public double Step()
    {
        var remaining = (scansLeft - 1.0) / scansLeft;
        scansLeft--;
        return remaining;
    }

    public void Transfer(ref StateCursor state)
    {
        state.Keep(ref heldScans);
        state.Keep(ref scansLeft);
    }
}

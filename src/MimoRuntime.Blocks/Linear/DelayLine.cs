using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MimoRuntime.Blocks;

/// <summary>How many bytes a <see cref="DelayLine"/> keeps of each sample.</summary>
internal enum SampleWidth
{
    /// <summary>Every digit.</summary>
    Whole = 8,

    /// <summary>
    /// A line that is long enough to matter keeps the leading five bytes. That is 29 bits, or 32 times finer than a float32 tag.
    /// </summary>
    Compact = 5,
}

/// <summary>Where one dead time reads a <see cref="DelayLine"/>, until the line says that its taps have moved.</summary>
/// <param name="Offset">Bytes from the newest sample.</param>
/// <param name="Mask">The bits that belong to the sample. It is zero while the sample would be older than the last reset.</param>
internal readonly record struct Tap(int Offset, long Mask);

/// <summary>
/// The past of one input, in a ring that fills from its end to its start. At a fast scan it runs to megabytes, so a reset does not clear
/// it: what is older than the reset reads as zero. It is a mutable struct, to be kept in a field and never copied.
/// </summary>
/// <remarks>
/// A sample is always written and read as eight bytes. In a compact line they overlap: the last digits of a new sample fall on the oldest
/// sample, which is spare, and a tap masks them.
/// </remarks>
internal struct DelayLine
{
    // A shorter line takes under 64 KB, and so keeps every digit.
    private const int FewestCompactSamples = 8192;

    // Each tap moves twice in a lap of the ring, so short laps would be spent on that.
    private const int FewestSamples = 128;

    private readonly byte[] ring;
    private readonly int width;
    private readonly int lap;
    private readonly int longestDelayScans;

    // Positions are in bytes. The taps stay as they are while the newest sample lies at or above tapsHoldFrom.
    private int newest;
    private int tapsHoldFrom;
    private bool hasWrapped;

    public DelayLine(int longestDelayScans, SampleWidth least)
    {
        this.longestDelayScans = longestDelayScans;
        width = (int)(longestDelayScans >= FewestCompactSamples && BitConverter.IsLittleEndian ? least : SampleWidth.Whole);
        lap = width * Math.Max(FewestSamples, longestDelayScans + 2);
        ring = new byte[lap + Overlap];

        // Touches every page now, so that no scan waits for the system to supply one.
        Array.Clear(ring);
        Reset();
    }

    /// <summary>The newest sample. A tap's offset from it lies within the ring.</summary>
    public readonly ref byte Newest => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(ring), (uint)newest);

    private readonly int Overlap => sizeof(double) - width;

    /// <summary>Makes room for a sample at <see cref="Newest"/>. After false, <see cref="MoveTaps"/> must be called before it is used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdvance()
    {
        newest -= width;
        return newest >= tapsHoldFrom;
    }

    /// <summary>Wraps round if it is time. Each tap must then be placed anew.</summary>
    public void MoveTaps()
    {
        tapsHoldFrom = 0;
        if (newest < 0)
        {
            newest = lap - width;
            hasWrapped = true;
        }
    }

    /// <summary>Where to read the input as it was so many scans ago.</summary>
    public Tap PlaceTap(int delayScans)
    {
        var offset = Math.Clamp(delayScans, 0, longestDelayScans) * width;
        var ownBits = -1L << (8 * Overlap);
        if (newest + offset < lap)
        {
            return new Tap(offset, ownBits);
        }

        tapsHoldFrom = Math.Max(tapsHoldFrom, lap - offset);
        return new Tap(offset - lap, hasWrapped ? ownBits : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Read(Tap tap) =>
        BitConverter.Int64BitsToDouble(Unsafe.ReadUnaligned<long>(ref Unsafe.Add(ref Newest, tap.Offset)) & tap.Mask);

    public void Reset()
    {
        newest = lap;
        tapsHoldFrom = int.MaxValue;
        hasWrapped = false;
    }

    /// <summary>The samples that a tap can still reach, the newest first.</summary>
    public void Transfer(ref StateCursor state)
    {
        var length = longestDelayScans * width;
        var stored = MemoryMarshal.AsBytes(state.Take((length + sizeof(double) - 1) / sizeof(double)));
        var samples = ring.AsSpan(Overlap, lap);
        if (state.IsLoading)
        {
            Reset();
            newest = lap - length;
            stored[..length].CopyTo(samples[newest..]);
        }
        else if (!stored.IsEmpty)
        {
            // Another thread may save while the scan runs, so the position is read once, and may be caught just before it wraps.
            var from = Math.Max(0, newest);
            var beforeEnd = Math.Min(length, lap - from);
            var afterStart = hasWrapped ? length - beforeEnd : 0;
            samples.Slice(from, beforeEnd).CopyTo(stored);
            samples[..afterStart].CopyTo(stored[beforeEnd..]);
            stored[(beforeEnd + afterStart)..].Clear();
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MimoRuntime.Blocks;

/// <summary>How many bytes <see cref="DelayLines"/> keep of each sample.</summary>
internal enum SampleWidth
{
    /// <summary>Every digit.</summary>
    Whole = 8,

    /// <summary>
    /// Lines that are long enough to matter keep the leading five bytes. That is 29 bits, or 32 times finer than a float32 tag.
    /// </summary>
    Compact = 5,
}

/// <summary>Where one dead time reads its input, until the taps are placed anew.</summary>
/// <param name="Offset">Bytes from <see cref="DelayLines.Origin"/>.</param>
/// <param name="Mask">The bits that belong to the sample. It is zero while the sample would be older than the last reset.</param>
internal readonly record struct Tap(int Offset, long Mask)
{
    public double Read(ref byte origin) =>
        BitConverter.Int64BitsToDouble(Unsafe.ReadUnaligned<long>(ref Unsafe.Add(ref origin, Offset)) & Mask);
}

/// <summary>
/// The past of a block's inputs, each in a ring that fills from its end to its start. A line can stand still while the others run. At a
/// fast scan it holds megabytes, so a reset does not clear it: what is older than the reset reads as zero. It is a mutable struct, to be
/// kept in a field and never copied.
/// </summary>
/// <remarks>
/// Between two moments at which something wraps round, all running lines and their taps move alike. So a scan moves only their common
/// origin, and the offsets from it are worked out anew at those moments.
/// <para>
/// A sample is always written and read as eight bytes. Compact samples overlap: the last digits of a new one fall on the oldest one, which
/// is spare, and a tap masks them.
/// </para>
/// </remarks>
internal struct DelayLines
{
    // A shorter line takes under 64 KB, and so keeps every digit.
    private const int FewestCompactSamples = 8192;

    // Each tap wraps once in a lap, and all are then placed anew. Laps of so many samples for each tap keep that a small share of the work.
    private const int SamplesPerTap = 32;

    // The taps are placed anew at least this often, which gives their owner a beat for its own chores.
    private const int LongestPlacingScans = 256;

    private readonly byte[] samples;
    private readonly Line[] lines;
    private readonly int width;

    // In bytes. The origin moves down from OriginStart, and the taps hold while it is at or above lowestOrigin.
    private int origin;
    private int lowestOrigin = int.MaxValue;
    private LoopSet stopped;

    public DelayLines(int[] longestDelayScans, int taps, SampleWidth least)
    {
        var isLong = Array.Exists(longestDelayScans, scans => scans >= FewestCompactSamples);
        width = (int)(isLong && BitConverter.IsLittleEndian ? least : SampleWidth.Whole);
        origin = OriginStart;
        lines = new Line[longestDelayScans.Length];
        var length = 0;
        for (var k = 0; k < lines.Length; k++)
        {
            var lap = width * Math.Max(Math.Min(SamplesPerTap * taps, FewestCompactSamples), longestDelayScans[k] + 2);
            lines[k] = new Line { Start = length, Lap = lap, Reach = width * longestDelayScans[k], Current = lap - width };
            length = checked(length + lap + Overlap);
        }

        samples = new byte[Math.Max(length, OriginStart + sizeof(double))];

        // Touches every page now, so that no scan waits for the system to supply one.
        Array.Clear(samples);
    }

    /// <summary>What the offsets count from in this scan. While the taps hold, each offset from it lies within its own ring.</summary>
    public readonly ref byte Origin => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(samples), (uint)origin);

    private readonly int OriginStart => LongestPlacingScans * width;

    private readonly int Overlap => sizeof(double) - width;

    /// <summary>Whether the taps hold for a scan in which these lines stand still. If not, call <see cref="BeginPlacing"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool TapsHold(LoopSet stoppedLines) => origin >= lowestOrigin && stoppedLines.Mask == stopped.Mask;

    /// <summary>After this, each tap of a running line must be placed anew.</summary>
    public void BeginPlacing(LoopSet stoppedLines)
    {
        CatchUp();
        stopped = stoppedLines;
        lowestOrigin = 0;
        for (var k = 0; k < lines.Length; k++)
        {
            ref var line = ref lines[k];
            line.IsRunning = !stopped.Has(k);
            line.WriteOffset = line.IsRunning ? OffsetOf(line, line.Current) : 0;
        }
    }

    /// <summary>Where to read a running line's input as it was so many scans ago.</summary>
    public Tap PlaceTap(int input, int delayScans)
    {
        ref readonly var line = ref lines[input];
        var position = line.Current + Math.Clamp(delayScans * width, 0, line.Reach);
        var isWrapped = position >= line.Lap;
        var ownBits = isWrapped && !line.HasWrapped ? 0 : -1L << (8 * Overlap);
        return new Tap(OffsetOf(line, isWrapped ? position - line.Lap : position), ownBits);
    }

    /// <summary>Gives the running lines this scan's samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Write(ref byte from, ReadOnlySpan<double> inputs)
    {
        var all = lines;
        inputs = inputs[..all.Length];
        for (var k = 0; k < all.Length; k++)
        {
            if (all[k].IsRunning)
            {
                Unsafe.WriteUnaligned(ref Unsafe.Add(ref from, all[k].WriteOffset), inputs[k]);
            }
        }
    }

    public void EndScan() => origin -= width;

    public void Reset(int input)
    {
        CatchUp();
        lines[input].Current = lines[input].Lap - width;
        lines[input].HasWrapped = false;
    }

    /// <summary>The samples that a tap can still reach, each line's newest first.</summary>
    public void Transfer(ref StateCursor state)
    {
        for (var k = 0; k < lines.Length; k++)
        {
            var line = lines[k];
            var stored = MemoryMarshal.AsBytes(state.Take((line.Reach + sizeof(double) - 1) / sizeof(double)));
            var ring = samples.AsSpan(line.Start + Overlap, line.Lap);
            if (state.IsLoading)
            {
                Reset(k);
                lines[k].Current -= line.Reach;
                stored[..line.Reach].CopyTo(ring[^line.Reach..]);
            }
            else if (!stored.IsEmpty)
            {
                // Another thread may save while the scan runs. It then saves again, but must not fail on a position that is half updated.
                var newest = Math.Clamp(line.Current - MovedBy(line) + width, 0, line.Lap);
                var beforeEnd = Math.Min(line.Reach, line.Lap - newest);
                var afterStart = line.HasWrapped ? line.Reach - beforeEnd : 0;
                ring.Slice(newest, beforeEnd).CopyTo(stored);
                ring[..afterStart].CopyTo(stored[beforeEnd..]);
                stored[(beforeEnd + afterStart)..].Clear();
            }
        }
    }

    private readonly int MovedBy(in Line line) => line.IsRunning ? OriginStart - origin : 0;

    /// <summary>Brings the lines' own positions up to date, which voids all offsets.</summary>
    private void CatchUp()
    {
        foreach (ref var line in lines.AsSpan())
        {
            line.Current -= MovedBy(line);
            if (line.Current < 0)
            {
                line.Current = line.Lap - width;
                line.HasWrapped = true;
            }
        }

        origin = OriginStart;
        lowestOrigin = int.MaxValue;
    }

    /// <summary>The offset of a position in a ring. It holds until that position has moved down to the ring's start.</summary>
    private int OffsetOf(in Line line, int position)
    {
        lowestOrigin = Math.Max(lowestOrigin, OriginStart - position);
        return line.Start + position - OriginStart;
    }

    /// <summary>One ring. All its numbers are in bytes.</summary>
    private struct Line
    {
        public int Start;
        public int Lap;

        /// <summary>How far back its longest dead time reads.</summary>
        public int Reach;

        /// <summary>Where in the ring the next sample belonged when the line last caught up.</summary>
        public int Current;
        public int WriteOffset;
        public bool HasWrapped;
        public bool IsRunning;
    }
}

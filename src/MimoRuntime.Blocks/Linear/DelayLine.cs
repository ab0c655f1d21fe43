using System.Runtime.CompilerServices;

namespace MimoRuntime.Blocks;

/// <summary>
/// The past of a block's inputs. At a fast scan it runs to megabytes, so a reset does not clear it: what is older than the reset reads as
/// zero. It is a mutable struct, to be kept in a field and never copied.
/// </summary>
internal struct DelayLine
{
    private readonly double[] samples;
    private readonly int width;

    // Where the newest scan's samples begin. Until the line has wrapped round, what lies beyond them is older than the reset.
    private int newest;
    private bool wrapped;

    public DelayLine(int width, int longestDelayScans)
    {
        this.width = width;
        samples = new double[(longestDelayScans + 1) * width];

        // Touches every page now, so that no scan waits for the system to supply one.
        Array.Clear(samples);
        Reset();
    }

    public readonly int StateLength => 2 + samples.Length;

    /// <summary>What <see cref="Read"/> takes to give an input as it was so many scans ago.</summary>
    public readonly int Tap(int input, int delayScans) => delayScans * width - input;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(ReadOnlySpan<double> inputs)
    {
        var at = Advance(width);
        for (var j = 0; j < width; j++)
        {
            samples[at + j] = inputs[j];
        }
    }

    /// <summary>Only for a line of two inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(double first, double second)
    {
        var (past, at) = (samples, Advance(2));
        past[at] = first;
        past[at + 1] = second;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Read(int tap)
    {
        var (past, at) = (samples, newest - tap);
        return (uint)at < (uint)past.Length ? past[at] : wrapped ? past[at + past.Length] : 0;
    }

    public void Reset() => (newest, wrapped) = (-width, false);

    public readonly void Save(ref StateWriter writer)
    {
        writer.Write([newest / width, wrapped ? 1 : 0]);
        writer.Write(samples);
    }

    public void Load(ref StateReader reader)
    {
        newest = Math.Clamp((int)reader.Next(), -1, samples.Length / width - 1) * width;
        wrapped = reader.Next() != 0;
        reader.Read(samples);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Advance(int count)
    {
        var at = newest + count;
        if (at == samples.Length)
        {
            (at, wrapped) = (0, true);
        }

        return newest = at;
    }
}

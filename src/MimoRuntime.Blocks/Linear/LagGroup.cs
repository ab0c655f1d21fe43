using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// Terms of first order at most, in neighbouring rows of one column, stepped side by side in one vector. Nearly all terms are such, and
/// this is where a controller spends its time. It is a mutable struct, to be kept in a field or an array, and never copied.
/// </summary>
/// <remarks>
/// With u₀ the delayed input and u₁ the one before: y = Newest·u₀ + Previous·u₁ + tail, then tail += Change·tail + IntoTail·u₁. That is
/// the equation of <see cref="SampledTerm"/>, with what u₀ and u₁ have added to the state taken out of it.
/// </remarks>
internal struct LagGroup
{
    private readonly SampledTerm?[] terms;
    private readonly Vector<double> newest, previous, change, intoTail;
    private TapOffsets offsets;
    private Vector<double> masks;
    private Vector<double> u1, tail, output;

    /// <param name="terms">One for each lane; null where the row has none.</param>
    /// <param name="firstRow">The row of the first lane.</param>
    public LagGroup(SampledTerm?[] terms, int firstRow)
    {
        this.terms = terms;
        FirstRow = firstRow;
        change = Each(term => term.Change.FirstOrDefault());
        var fromNewest = Each(term => Folded(term, term.Newest));
        var fromPrevious = fromNewest + change * fromNewest + Each(term => Folded(term, term.Middle));
        newest = fromNewest + Each(term => term.DirectNewest);
        previous = fromPrevious + Each(term => term.DirectMiddle);
        intoTail = fromPrevious + change * fromPrevious + Each(term => Folded(term, term.Oldest));

        Vector<double> Each(Func<SampledTerm, double> value) => new(Array.ConvertAll(terms, term => term is null ? 0 : value(term)));

        static double Folded(SampledTerm term, double[] gains) => term.Order == 1 ? term.Output[0] * gains[0] : 0;
    }

    /// <summary>The row of its first lane.</summary>
    public int FirstRow { get; }

    /// <summary>What the last step returned.</summary>
    public readonly Vector<double> Output => output;

    /// <summary>Advances one scan, and returns the terms' outputs.</summary>
    /// <param name="newestSample">That of the line which placed its taps.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Step(ref byte newestSample)
    {
        var u0 = ReadTaps(ref newestSample) & masks;
        var before = u1;
        var state = tail;
        var y = Vector.MultiplyAddEstimate(newest, u0, Vector.MultiplyAddEstimate(previous, before, state));
        tail = Lanes.Cut(state + Vector.MultiplyAddEstimate(change, state, intoTail * before));
        u1 = u0;
        output = y;
        return y;
    }

    public void PlaceTaps(ref DelayLine line)
    {
        for (var lane = 0; lane < terms.Length; lane++)
        {
            var tap = terms[lane] is { } term ? line.PlaceTap(term.DelayScans) : default;
            offsets[lane] = tap.Offset;
            Lane(ref masks, lane) = BitConverter.Int64BitsToDouble(tap.Mask);
        }
    }

    public void Reset()
    {
        u1 = Vector<double>.Zero;
        tail = Vector<double>.Zero;
        output = Vector<double>.Zero;
    }

    public void Transfer(int lane, ref StateCursor state)
    {
        state.Keep(ref Lane(ref u1, lane));
        state.Keep(ref Lane(ref tail, lane));
        state.Keep(ref Lane(ref output, lane));
    }

    private static ref double Lane(ref Vector<double> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref vector), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sample(ref byte newestSample, int offset) => Unsafe.ReadUnaligned<double>(ref Unsafe.Add(ref newestSample, offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Vector<double> ReadTaps(ref byte from)
    {
        var firstTwo = Vector128.Create(Sample(ref from, offsets[0]), Sample(ref from, offsets[1]));
        if (Lanes.Count == 2)
        {
            return firstTwo.AsVector();
        }

        var lanes = Vector256.Create(firstTwo, Vector128.Create(Sample(ref from, offsets[2]), Sample(ref from, offsets[3]))).AsVector();
        for (var lane = 4; lane < Lanes.Count; lane++)
        {
            lanes = lanes.WithElement(lane, Sample(ref from, offsets[lane]));
        }

        return lanes;
    }

    [InlineArray(Limits.PlantSize)]
    private struct TapOffsets
    {
        private int element;
    }
}

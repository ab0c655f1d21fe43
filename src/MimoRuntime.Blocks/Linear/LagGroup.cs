using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// Terms of first order at most, in neighbouring rows of one column, stepped side by side in one vector. Nearly all terms are such, and
/// this is where a controller spends its time. It is a mutable struct, to be kept in place and never copied.
/// </summary>
/// <remarks>
/// With u₀ the delayed input and u₁ the one before: y = Newest·u₀ + Previous·u₁ + tail, then tail += Change·tail + IntoTail·u₁. That is
/// the equation of <see cref="SampledTerm"/>, with what u₀ and u₁ have added to the state taken out of it.
/// </remarks>
internal struct LagGroup
{
    private readonly Vector<double> newest, previous, change, intoTail;
    private Vector<double> u1, tail, output;
    private Vector<double> masks;
    private TapOffsets offsets;
    private Place place;

    /// <param name="paths">Of one column, and at most one for each row.</param>
    /// <param name="firstRow">The row of the first lane.</param>
    /// <param name="endsItsRows">Whether no later group has these rows.</param>
    public LagGroup(List<TermPath> paths, int firstRow, bool endsItsRows)
    {
        place = new Place { FirstRow = firstRow, Column = paths[0].Column, EndsItsRows = endsItsRows };
        change = Each(term => term.Change.FirstOrDefault());
        var fromNewest = Each(term => Folded(term, term.Newest));
        var fromPrevious = fromNewest + change * fromNewest + Each(term => Folded(term, term.Middle));
        newest = fromNewest + Each(term => term.DirectNewest);
        previous = fromPrevious + Each(term => term.DirectMiddle);
        intoTail = fromPrevious + change * fromPrevious + Each(term => Folded(term, term.Oldest));

        Vector<double> Each(Func<SampledTerm, double> value)
        {
            var lanes = new double[Lanes.Count];
            paths.ForEach(path => lanes[path.Row - firstRow] = value(path.Term));
            return new Vector<double>(lanes);
        }

        static double Folded(SampledTerm term, double[] gains) => term.Order == 1 ? term.Output[0] * gains[0] : 0;
    }

    public readonly int FirstRow => place.FirstRow;

    public readonly int Column => place.Column;

    public readonly bool EndsItsRows => place.EndsItsRows;

    public readonly bool IsRunning => place.IsRunning;

    /// <summary>What the last step returned.</summary>
    public readonly Vector<double> Output => output;

    /// <summary>Advances one scan, and returns the terms' outputs.</summary>
    /// <param name="origin">That of the lines which placed its taps.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Step(ref byte origin)
    {
        var u0 = ReadTaps(ref origin) & masks;
        var before = u1;
        var state = tail;
        var y = Vector.MultiplyAddEstimate(newest, u0, Vector.MultiplyAddEstimate(previous, before, state));
        tail = state + Vector.MultiplyAddEstimate(change, state, intoTail * before);
        u1 = u0;
        output = y;
        return y;
    }

    /// <summary>
    /// Comes before its taps are set. That happens every few hundred scans, which is often enough to cut off the tails that have died away.
    /// </summary>
    public void Prepare(bool isRunning)
    {
        place.IsRunning = isRunning;
        tail = Lanes.Cut(tail);
    }

    /// <summary>A lane that never gets a tap reads the origin itself, and masks all of it.</summary>
    public void SetTap(int lane, Tap tap)
    {
        offsets[lane] = tap.Offset;
        Lane(ref masks, lane) = BitConverter.Int64BitsToDouble(tap.Mask);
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
    private static double Sample(ref byte from, int offset) => Unsafe.ReadUnaligned<double>(ref Unsafe.Add(ref from, offset));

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

    // As long as the offsets, so that the next group's vectors are aligned too.
    [StructLayout(LayoutKind.Sequential, Size = Limits.PlantSize * sizeof(int))]
    private struct Place
    {
        public int FirstRow;
        public int Column;
        public bool EndsItsRows;
        public bool IsRunning;
    }

    [InlineArray(Limits.PlantSize)]
    private struct TapOffsets
    {
        private int element;
    }
}

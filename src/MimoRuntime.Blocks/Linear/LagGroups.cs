using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MimoRuntime.Blocks;

/// <summary>All the terms of a matrix that are of first order at most, as <see cref="LagGroup"/>s in the order of their rows.</summary>
internal readonly struct LagGroups
{
    // The groups lie in pinned bytes from the start of a cache line, since a vector that straddles two lines takes a quarter longer.
    private const int CacheLineBytes = 64;

    private readonly byte[] storage;
    private readonly int firstByte;
    private readonly int count;

    // In the order of the paths, which is also that of their saved states.
    private readonly Member[] places;

    public LagGroups(List<TermPath> paths)
    {
        var members = new List<List<TermPath>>();
        places = new Member[paths.Count];
        var rows = paths.Count == 0 ? 0 : paths.Max(path => path.Row) + 1;
        for (var firstRow = 0; firstRow < rows; firstRow += Lanes.Count)
        {
            for (var k = 0; k < paths.Count; k++)
            {
                if (FirstRowOf(paths[k]) == firstRow)
                {
                    places[k] = new Member(paths[k], Place(paths[k], members), paths[k].Row - firstRow);
                }
            }
        }

        count = members.Count;
        storage = GC.AllocateArray<byte>(count * Unsafe.SizeOf<LagGroup>() + CacheLineBytes, pinned: true);
        firstByte = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLineBytes - 1));
        for (var k = 0; k < count; k++)
        {
            var firstRow = FirstRowOf(members[k][0]);
            All[k] = new LagGroup(members[k], firstRow, endsItsRows: k + 1 == count || FirstRowOf(members[k + 1][0]) != firstRow);
        }
    }

    private Span<LagGroup> All
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<byte, LagGroup>(ref storage[firstByte]), count);
    }

    /// <summary>Advances the running columns by one scan, and adds their results to the padded outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step(ref byte origin, Span<double> outputs)
    {
        var sum = Vector<double>.Zero;
        foreach (ref var group in All)
        {
            if (group.IsRunning)
            {
                sum += group.Step(ref origin);
            }

            if (group.EndsItsRows)
            {
                Lanes.At(outputs, group.FirstRow) += sum;
                sum = Vector<double>.Zero;
            }
        }
    }

    public void PlaceTaps(ref DelayLines lines, LoopSet stopped)
    {
        var groups = All;
        foreach (ref var group in groups)
        {
            group.Prepare(isRunning: !stopped.Has(group.Column));
        }

        foreach (ref readonly var place in places.AsSpan())
        {
            if (groups[place.Group].IsRunning)
            {
                groups[place.Group].SetTap(place.Lane, lines.PlaceTap(place.Path.Column, place.Path.Term.DelayScans));
            }
        }
    }

    public void AddLastResults(int column, Span<double> outputs)
    {
        foreach (ref var group in All)
        {
            if (group.Column == column)
            {
                Lanes.At(outputs, group.FirstRow) += group.Output;
            }
        }
    }

    public void Reset(int column)
    {
        foreach (ref var group in All)
        {
            if (group.Column == column)
            {
                group.Reset();
            }
        }
    }

    public void Transfer(ref StateCursor state)
    {
        foreach (ref readonly var place in places.AsSpan())
        {
            All[place.Group].Transfer(place.Lane, ref state);
        }
    }

    private static int FirstRowOf(TermPath path) => path.Row - path.Row % Lanes.Count;

    /// <summary>Puts a term in the first group of its column that has its row free, so an element of several terms spans several.</summary>
    private static int Place(TermPath path, List<List<TermPath>> groups)
    {
        var index = groups.FindIndex(group =>
            group[0].Column == path.Column && FirstRowOf(group[0]) == FirstRowOf(path) && !group.Exists(other => other.Row == path.Row));
        if (index < 0)
        {
            index = groups.Count;
            groups.Add([]);
        }

        groups[index].Add(path);
        return index;
    }

    private readonly record struct Member(TermPath Path, int Group, int Lane);
}

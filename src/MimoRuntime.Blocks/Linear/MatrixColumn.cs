using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace MimoRuntime.Blocks;

/// <summary>
/// All that one input of a <see cref="MatrixBlock"/> drives. Each column keeps its own time, so that one can stand still while the others
/// run. It is a mutable struct, to be kept in an array and never copied.
/// </summary>
internal struct MatrixColumn
{
    private readonly LagGroup[] furtherLags;
    private readonly HigherOrderTerm[] higherOrder;
    private readonly bool hasFurtherTerms;

    // Where each first-order term is, in the order of the paths.
    private readonly (int Group, int Lane)[] places;
    private DelayLine history;

    // The first-order terms of the first rows. Most columns have nothing else.
    private LagGroup firstLags;

    public MatrixColumn(List<TermPath> paths, SampleWidth width)
    {
        var longestDelay = 0;
        var groups = new List<(SampledTerm?[] Terms, int FirstRow)> { (new SampledTerm?[Lanes.Count], 0) };
        var found = new List<(int Group, int Lane)>();
        var others = new List<HigherOrderTerm>();
        foreach (var path in paths)
        {
            longestDelay = Math.Max(longestDelay, path.Term.DelayScans);
            if (path.Term.Order > 1)
            {
                others.Add(new HigherOrderTerm(path));
            }
            else
            {
                found.Add(Place(path, groups));
            }
        }

        history = new DelayLine(longestDelay, width);
        places = found.ToArray();
        higherOrder = others.ToArray();
        firstLags = new LagGroup(groups[0].Terms, groups[0].FirstRow);
        furtherLags = groups.Count > 1 ? new LagGroup[groups.Count - 1] : [];
        for (var k = 1; k < groups.Count; k++)
        {
            furtherLags[k - 1] = new LagGroup(groups[k].Terms, groups[k].FirstRow);
        }

        hasFurtherTerms = furtherLags.Length + higherOrder.Length > 0;
    }

    private readonly int GroupCount => 1 + furtherLags.Length;

    /// <summary>Advances one scan, and adds the results to the outputs, which are padded to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step(in double input, Span<double> outputs)
    {
        if (!history.TryAdvance())
        {
            MoveTaps();
        }

        ref var newest = ref history.Newest;
        Unsafe.WriteUnaligned(ref newest, input);
        Lanes.At(outputs, 0) += firstLags.Step(ref newest);
        if (!hasFurtherTerms)
        {
            return;
        }

        var groups = furtherLags;
        for (var k = 0; k < groups.Length; k++)
        {
            Lanes.At(outputs, groups[k].FirstRow) += groups[k].Step(ref newest);
        }

        if (higherOrder.Length > 0)
        {
            StepHigherOrder(outputs);
        }
    }

    /// <summary>Adds again what the last step added.</summary>
    public void AddLastResults(Span<double> outputs)
    {
        for (var k = 0; k < GroupCount; k++)
        {
            Lanes.At(outputs, Group(k).FirstRow) += Group(k).Output;
        }

        foreach (var term in higherOrder)
        {
            outputs[term.Row] += term.Output;
        }
    }

    public void Reset()
    {
        history.Reset();
        for (var k = 0; k < GroupCount; k++)
        {
            Group(k).Reset();
        }

        foreach (var term in higherOrder)
        {
            term.Reset();
        }
    }

    public void Transfer(ref StateCursor state)
    {
        history.Transfer(ref state);
        foreach (var (group, lane) in places)
        {
            Group(group).Transfer(lane, ref state);
        }

        foreach (var term in higherOrder)
        {
            term.Transfer(ref state);
        }
    }

    /// <summary>Puts a term in the first group that has its row free. An element of several terms so spans several groups.</summary>
    private static (int Group, int Lane) Place(TermPath path, List<(SampledTerm?[] Terms, int FirstRow)> groups)
    {
        var lane = path.Row % Lanes.Count;
        var firstRow = path.Row - lane;
        var index = groups.FindIndex(group => group.FirstRow == firstRow && group.Terms[lane] is null);
        if (index < 0)
        {
            index = groups.Count;
            groups.Add((new SampledTerm?[Lanes.Count], firstRow));
        }

        groups[index].Terms[lane] = path.Term;
        return (index, lane);
    }

    [UnscopedRef]
    private ref LagGroup Group(int index) => ref index == 0 ? ref firstLags : ref furtherLags[index - 1];

    private void MoveTaps()
    {
        history.MoveTaps();
        for (var k = 0; k < GroupCount; k++)
        {
            Group(k).PlaceTaps(ref history);
        }

        foreach (var term in higherOrder)
        {
            term.PlaceTap(ref history);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly void StepHigherOrder(Span<double> outputs)
    {
        foreach (var term in higherOrder)
        {
            outputs[term.Row] += term.Step(history);
        }
    }
}

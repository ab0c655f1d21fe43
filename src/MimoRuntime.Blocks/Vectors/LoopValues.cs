using System.Numerics;
using System.Runtime.CompilerServices;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// One number for each loop of a plant, to be used one by one or as vectors. Those beyond the plant's size stay zero. It is a mutable
/// struct, to be kept in a field and never copied.
/// </summary>
[InlineArray(Limits.PlantSize)]
internal struct LoopValues
{
    private double element;

    /// <summary>The vector that begins at this loop, which must be a multiple of the number of lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<double> Get(int first) => Vector.LoadUnsafe(in element, Inside(first));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int first, Vector<double> values) => values.StoreUnsafe(ref element, Inside(first));

    // This leaves a right index as it is, and keeps any other from reaching past the end.
    private static uint Inside(int first) => (uint)(first & (Limits.PlantSize - Lanes.Count));
}

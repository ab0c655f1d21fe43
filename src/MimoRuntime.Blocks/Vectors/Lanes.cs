using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MimoRuntime.Blocks;

/// <summary>
/// Neighbouring numbers as the lanes of one of the processor's vectors. The number of lanes depends on the processor, so nothing that is
/// stored may depend on it.
/// </summary>
/// <remarks>
/// A processor stalls when it loads a vector whose numbers it has only just stored one by one. The opposite order costs nothing. So the
/// usual path of a step stores whole vectors, and only what happens seldom changes single numbers. Most plants fit into one vector, so a
/// step treats the first by a call of its own, in which the compiler knows every address, and loops only over any further ones.
/// </remarks>
internal static class Lanes
{
    // Decaying states are cut off here, since subnormal numbers slow some processors down.
    private const double Negligible = 1e-200;

    public static int Count => Vector<double>.Count;

    /// <summary>The length that holds so many numbers in whole vectors.</summary>
    public static int Padded(int length) => (length + Count - 1) / Count * Count;

    /// <summary>The vector that begins at this index, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Vector<double> At(Span<double> values, int first) =>
        ref Unsafe.As<double, Vector<double>>(ref MemoryMarshal.GetReference(values.Slice(first, Count)));

    /// <summary>The vector that begins at this index. Lanes beyond the span's end are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ReadOnlySpan<double> values, int first)
    {
        values = values[first..];
        if (Count > 2 && values.Length == 2)
        {
            return Vector128.Create(values[0], values[1]).AsVector();
        }

        if (values.Length >= Count)
        {
            return Vector.LoadUnsafe(in values[0]);
        }

        if (Count > 2 && values.Length == 3)
        {
            return Vector256.Create(values[0], values[1], values[2], 0).AsVector();
        }

        var lanes = Vector.CreateScalar(values[0]);
        for (var lane = 1; Count > 4 && lane < values.Length; lane++)
        {
            lanes = lanes.WithElement(lane, values[lane]);
        }

        return lanes;
    }

    /// <summary>Stores as many lanes as the span has room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<double> lanes, Span<double> values, int first)
    {
        values = values[first..];
        if (values.Length == 2)
        {
            lanes.AsVector128().StoreUnsafe(ref values[0]);
        }
        else if (values.Length >= Count)
        {
            lanes.StoreUnsafe(ref values[0]);
        }
        else
        {
            for (var lane = 0; lane < values.Length; lane++)
            {
                values[lane] = lanes[lane];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Cut(double value) => Math.Abs(value) < Negligible ? 0 : value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Cut(Vector<double> values) =>
        Vector.AndNot(values, Vector.LessThan<double>(Vector.Abs(values), new Vector<double>(Negligible)));
}

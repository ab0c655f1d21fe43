using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>Some of a plant's loops. <paramref name="Mask"/> has bit i set for loop i, as in <see cref="LoopSubset"/>.</summary>
internal readonly record struct LoopSet(int Mask)
{
    public static LoopSet None => default;

    public bool IsEmpty => Mask == 0;

    public static LoopSet operator |(LoopSet a, LoopSet b) => new(a.Mask | b.Mask);

    public static LoopSet operator &(LoopSet a, LoopSet b) => new(a.Mask & b.Mask);

    public static LoopSet operator -(LoopSet a, LoopSet b) => new(a.Mask & ~b.Mask);

    public static LoopSet All(int size) => new(LoopSubset.All(size));

    public bool Has(int loop) => (Mask >> loop & 1) != 0;

    public LoopSet With(int loop) => new(Mask | 1 << loop);

    public LoopSet Without(int loop) => new(Mask & ~(1 << loop));

    /// <summary>Sets all bits of its loops' numbers and none of the others', so that they can pick the lanes of a vector.</summary>
    public void WriteMask(ref LoopValues mask)
    {
        for (var loop = 0; loop < Limits.PlantSize; loop++)
        {
            mask[loop] = BitConverter.Int64BitsToDouble(Has(loop) ? -1 : 0);
        }
    }
}

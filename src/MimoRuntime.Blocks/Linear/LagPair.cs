using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MimoRuntime.Blocks;

/// <summary>
/// Two terms of the same row, each of first order at most, stepped side by side in one vector. Nearly all terms are such, and this is
/// where a scan spends its time. The equation is that of <see cref="SampledTerm"/>, with the output gain folded into the input.
/// </summary>
internal struct LagPair
{
    public const int StateLength = 6;

    public readonly int Row;
    private readonly int firstTap, secondTap;
    private readonly Vector128<double> change, newest, middle, oldest, directNewest, directMiddle;
    private Vector128<double> x, u1, u2;

    /// <param name="paths">Two paths, or the last one of a row alone.</param>
    public LagPair(TermPath[] paths)
    {
        (Row, firstTap, secondTap) = (paths[0].Row, paths[0].Tap, paths[^1].Tap);
        change = Both(term => term.Change.FirstOrDefault());
        newest = Both(term => Folded(term, term.Newest));
        middle = Both(term => Folded(term, term.Middle));
        oldest = Both(term => Folded(term, term.Oldest));
        directNewest = Both(term => term.DirectNewest);
        directMiddle = Both(term => term.DirectMiddle);

        Vector128<double> Both(Func<SampledTerm, double> value) =>
            Vector128.Create(value(paths[0].Term), paths.Length > 1 ? value(paths[1].Term) : 0);

        static double Folded(SampledTerm term, double[] gains) => term.Order == 1 ? term.Output[0] * gains[0] : 0;
    }

    /// <summary>Returns the sum of the two outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Step(in DelayLine inputs)
    {
        var u0 = Vector128.Create(inputs.Read(firstTap), inputs.Read(secondTap));
        var next = x + (change * x + (middle * u1 + oldest * u2 + newest * u0));
        next = Vector128.AndNot(next, Vector128.LessThan(Vector128.Abs(next), Vector128.Create(MatrixBlock.Negligible)));
        var y = directNewest * u0 + directMiddle * u1 + next;
        x = next;
        u2 = u1;
        u1 = u0;
        return Vector128.Sum(y);
    }

    public void Reset() => x = u1 = u2 = Vector128<double>.Zero;

    public readonly void Save(ref StateWriter writer) => writer.Write([x[0], x[1], u1[0], u1[1], u2[0], u2[1]]);

    public void Load(ref StateReader reader)
    {
        x = Vector128.Create(reader.Next(), reader.Next());
        u1 = Vector128.Create(reader.Next(), reader.Next());
        u2 = Vector128.Create(reader.Next(), reader.Next());
    }
}

using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// A matrix at one point, and for each element a bound on its magnitude that holds whatever the phases of its dead times.
/// </summary>
internal readonly record struct BoundedMatrix(SmallMatrix Value, SmallMatrix Bound)
{
    public static BoundedMatrix operator *(BoundedMatrix a, BoundedMatrix b) => new(a.Value * b.Value, a.Bound * b.Bound);

    public static BoundedMatrix Of(SmallMatrix value) => new(value, SmallMatrix.Build(value.Size, (i, j) => value[i, j].Magnitude));

    public BoundedMatrix Take(int[] members) => new(Value.Take(members), Bound.Take(members));
}

/// <summary>
/// The response of a square transfer matrix, continuous or as the engine samples it. It remembers the points it was asked for.
/// </summary>
internal sealed class MatrixResponse
{
    private const int MostRemembered = 8192;

    private readonly Dictionary<Complex, BoundedMatrix> remembered = [];
    private readonly (int Row, int Column, Term Term, SampledTerm? Sampled)[] terms;
    private readonly double scan;
    private readonly Hold hold;

    /// <param name="matrix">The matrix.</param>
    /// <param name="scan">The scan period in the matrix's time unit; zero for the continuous response.</param>
    /// <param name="hold">What the inputs do between scans.</param>
    public MatrixResponse(TransferMatrix matrix, double scan, Hold hold)
    {
        (Matrix, this.scan, this.hold) = (matrix, scan, hold);
        terms = [.. matrix.Elements.SelectMany((element, k) => element.Terms.Select(term =>
            (k / matrix.Columns, k % matrix.Columns, term, scan > 0 ? new SampledTerm(term, scan, hold) : null)))];
        Scales = FrequencyScales.Of(terms.Select(path => path.Term));
    }

    public TransferMatrix Matrix { get; }

    public FrequencyScales Scales { get; }

    public BoundedMatrix At(Complex s)
    {
        if (remembered.TryGetValue(s, out var known))
        {
            return known;
        }

        var response = new BoundedMatrix(new SmallMatrix(Matrix.Rows), new SmallMatrix(Matrix.Rows));
        var held = scan > 0 && hold == Hold.Constant ? Complex.Exp(-s * scan) : 1;
        foreach (var (row, column, term, sampled) in terms)
        {
            var value = sampled is null ? term.Evaluate(s) : held * sampled.Response(s * scan);
            response.Value[row, column] += value;
            response.Bound[row, column] += value.Magnitude;
        }

        if (remembered.Count < MostRemembered)
        {
            remembered[s] = response;
        }

        return response;
    }
}

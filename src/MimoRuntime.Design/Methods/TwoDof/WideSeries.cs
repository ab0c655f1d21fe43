using MimoRuntime.Models;

namespace MimoRuntime.Design.TwoDof;

/// <summary>
/// A Maclaurin series in <see cref="WideNumber"/>s, and its Padé approximations (Liu, Zhang and Gao 2007, equations 20 to 23).
/// </summary>
internal sealed class WideSeries
{
    private readonly WideNumber[] terms;

    private WideSeries(WideNumber[] terms) => this.terms = terms;

    public int Length => terms.Length;

    public static WideSeries operator *(WideSeries a, WideSeries b) =>
        Build(a.Length, (k, _) => WideNumber.Sum(k + 1, j => a.terms[j] * b.terms[k - j]));

    public static WideSeries operator /(WideSeries a, WideSeries b) =>
        Build(a.Length, (k, quotient) => (a.terms[k] - WideNumber.Sum(k, j => quotient[j] * b.terms[k - j])) / b.terms[0]);

    /// <summary>The series of a function with no pole at the origin. A negative dead time is allowed.</summary>
    public static WideSeries Of(TransferFunction function, int length)
    {
        var parts = function.Terms.Select(term =>
        {
            var delay = Build(length, (k, earlier) => k == 0 ? term.Gain : earlier[k - 1] * -term.Delay / k);
            var above = term.Numerator.Aggregate(delay, (series, factor) => series * Build(length, (k, _) => factor[k]));
            return term.Denominator.Aggregate(above, (series, factor) => series / Build(length, (k, _) => factor[k]));
        }).ToArray();
        return Build(length, (k, _) => WideNumber.Sum(parts.Length, j => parts[j].terms[k]));
    }

    /// <summary>The series of G⁻¹ by rows and columns, from G·X = I power by power. G(0) must have an inverse.</summary>
    public static WideSeries[][] Inverse(TransferMatrix matrix, int length)
    {
        var size = matrix.Rows;
        var indices = Enumerable.Range(0, size).ToArray();
        var g = matrix.Elements.Select(element => Of(element, length).terms).Chunk(size).ToArray();
        var first = indices.Select(i => g[i].Select(series => series[0])
            .Concat(indices.Select(j => (WideNumber)(i == j ? 1 : 0))).ToArray()).ToArray();
        WideNumber.Eliminate(first);
        var x = indices.Select(_ => indices.Select(_ => new WideNumber[length]).ToArray()).ToArray();
        for (var k = 0; k < length; k++)
        {
            foreach (var j in indices)
            {
                var rest = indices.Select(i => (k == 0 && i == j ? 1 : 0)
                    - WideNumber.Sum(size, l => WideNumber.Sum(k, power => g[i][l][k - power] * x[l][j][power]))).ToArray();
                foreach (var i in indices)
                {
                    x[i][j][k] = WideNumber.Sum(size, l => first[i][size + l] * rest[l]);
                }
            }
        }

        return [.. x.Select(row => row.Select(series => new WideSeries(series)).ToArray())];
    }

    /// <summary>The rational function of these degrees that shares the most terms with the series; null if there is none.</summary>
    public Term? Pade(int above, int below)
    {
        WideNumber At(int power) => power < 0 ? default : terms[power];
        var rows = Enumerable.Range(above + 1, below)
            .Select(power => Enumerable.Range(1, below).Select(j => At(power - j)).Append(-At(power)).ToArray()).ToArray();
        if (WideNumber.Eliminate(rows).IsZero)
        {
            return null;
        }

        WideNumber[] denominator = [1, .. rows.Select(row => row[^1])];
        var numerator = Enumerable.Range(0, above + 1).Select(power => WideNumber.Sum(below + 1, j => denominator[j] * At(power - j)));
        double[] a = [.. numerator.Select(c => c.ToDouble())], b = [.. denominator.Select(c => c.ToDouble())];
        return a.Concat(b).All(double.IsFinite) ? new Term(1, [new Polynomial(a)], [new Polynomial(b)]) : null;
    }

    /// <summary>Each coefficient may use those before it.</summary>
    private static WideSeries Build(int length, Func<int, WideNumber[], WideNumber> coefficient)
    {
        var terms = new WideNumber[length];
        for (var k = 0; k < length; k++)
        {
            terms[k] = coefficient(k, terms);
        }

        return new WideSeries(terms);
    }
}

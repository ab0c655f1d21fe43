using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Decoupling;

/// <summary>
/// Cofactors by Laplace expansion, with each minor computed once. A cofactor of a full 8×8 has 5,040 terms, so a minor keeps only its
/// largest ones and says whether that was all of them.
/// </summary>
internal sealed class SharedMinors(TransferMatrix matrix)
{
    private const int KeptTerms = 128;

    private readonly Dictionary<(int Rows, int Columns), Minor> known = new() { [(0, 0)] = new Minor([new Product(1, null, null)], true) };

    /// <summary>The signed minor without this row and column.</summary>
    public (TransferFunction Terms, bool Whole) Cofactor(int row, int column)
    {
        var all = (1 << matrix.Rows) - 1;
        var minor = Of(all & ~(1 << row), all & ~(1 << column));
        var sign = (row + column) % 2 == 0 ? 1 : -1;
        return (new TransferFunction(minor.Products.Select(product => product.ToTerm(sign))), minor.Whole);
    }

    private Minor Of(int rows, int columns)
    {
        if (known.TryGetValue((rows, columns), out var minor))
        {
            return minor;
        }

        var row = BitOperations.TrailingZeroCount(rows);
        var products = new List<Product>();
        var (sign, whole) = (1, true);
        foreach (var column in LoopSubset.Members(columns, matrix.Columns))
        {
            foreach (var term in matrix[row, column].Terms)
            {
                var rest = Of(rows & ~(1 << row), columns & ~(1 << column));
                whole &= rest.Whole;
                products.AddRange(rest.Products.Select(product => new Product(sign * term.Gain * product.Gain, term, product)));
            }

            sign = -sign;
        }

        return known[(rows, columns)] = new Minor(
            [.. products.OrderByDescending(product => Math.Abs(product.Gain)).Take(KeptTerms)], whole && products.Count <= KeptTerms);
    }

    private sealed record Minor(Product[] Products, bool Whole);

    /// <summary>A chain of factors that shares its tail with the smaller minor.</summary>
    private sealed record Product(double Gain, Term? First, Product? Rest)
    {
        public Term ToTerm(int sign)
        {
            var factors = new List<Term>();
            for (var link = this; link.First is not null; link = link.Rest!)
            {
                factors.Add(link.First);
            }

            return new Term(
                sign * Gain, factors.SelectMany(f => f.Numerator), factors.SelectMany(f => f.Denominator), factors.Sum(f => f.Delay));
        }
    }
}

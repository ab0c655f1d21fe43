using MimoRuntime.Configuration.Schema;
using MimoRuntime.Configuration.Yaml;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration;

/// <summary>Transfer functions, and matrices of them, as values in a file.</summary>
internal static class Elements
{
    public static Shape<TransferFunction> Realisable { get; } =
        Values.Scalar("an expression in s", TransferFunction.Parse, "string", "number").Check(RequireRealisable);

    public static Shape<TransferFunction> Stable { get; } = Realisable.Check((element, node) => node.Require(
        element.IsStable,
        $"{Spelling.Quote(node.Text!)} is not stable, so it would drive its actuator to a limit. Every pole needs a negative real part."));

    public static Shape<TransferMatrix> Matrix(Shape<TransferFunction> element) => element
        .List("a row of expressions, like [\"2/(5s+1)\", \"0\"]", 1, Limits.PlantSize)
        .List("rows of expressions", 1, Limits.PlantSize)
        .Select((rows, node) =>
        {
            foreach (var (i, row) in rows.Index())
            {
                node.Items![i].Require(
                    row.Count == rows[0].Count,
                    $"row {i + 1} has {row.Count} elements, but row 1 has {rows[0].Count}. Write \"0\" where there is no path, "
                    + "and put each expression in quotes.");
            }

            return new TransferMatrix(rows.Count, rows[0].Count, (i, j) => rows[i][j]);
        });

    private static void RequireRealisable(TransferFunction element, Node node)
    {
        var text = Spelling.Quote(node.Text!);
        node.Require(element.IsProper, $"{text} is improper: it has more zeros than poles. Add a lag.");
        node.Require(element.DeadTime >= 0, $"{text} predicts the future. A dead time has a minus sign: exp(-3s).");
    }
}

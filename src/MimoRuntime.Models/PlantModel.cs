namespace MimoRuntime.Models;

/// <summary>A linear plant, in deviations from its operating point and in engineering units. Loop i pairs output i with input i.</summary>
/// <param name="TimeUnit">The unit of every time in <paramref name="Matrix"/>.</param>
/// <param name="Inputs">The actuators' names, one per column.</param>
/// <param name="Outputs">The measurements' names, one per row.</param>
/// <param name="Matrix">G(s).</param>
public sealed record PlantModel(TimeUnit TimeUnit, IReadOnlyList<string> Inputs, IReadOnlyList<string> Outputs, TransferMatrix Matrix)
{
    /// <summary>A model whose inputs are named u1, u2, … and whose outputs are named y1, y2, ….</summary>
    public static PlantModel Unnamed(TimeUnit timeUnit, TransferMatrix matrix) =>
        new(timeUnit, Numbered("u", matrix.Columns), Numbered("y", matrix.Rows), matrix);

    /// <summary>The same plant with its times in another unit.</summary>
    public PlantModel In(TimeUnit unit) => this with { TimeUnit = unit, Matrix = Matrix.ScaleTime(TimeUnit.Seconds() / unit.Seconds()) };

    private static string[] Numbered(string prefix, int count) => [.. Enumerable.Range(1, count).Select(k => prefix + k)];
}

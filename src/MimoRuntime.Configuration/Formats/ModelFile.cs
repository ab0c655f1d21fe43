using MimoRuntime.Configuration.Schema;
using MimoRuntime.Configuration.Yaml;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration;

/// <summary>
/// Reads and writes model files. A model may be non-square, integrating or unstable; each method refuses what it cannot use.
/// </summary>
internal static class ModelFile
{
    private static readonly Shape<IReadOnlyList<string>> NameList = Values.Text.Where(name => name.Length > 0, "a name")
        .List("names", 1, Limits.PlantSize)
        .Check((names, node) => node.Require(names.Distinct().Count() == names.Count, $"two {node.Key} have the same name. Rename one."));

    public static Shape<PlantModel> Root { get; } = new Section<PlantModel>("model", () => new(TimeUnit.Second, [], [], null!))
        .Required("time-unit", Values.TimeUnit, m => m.TimeUnit, "The unit of every lag and dead time.")
        .Optional("inputs", NameList, m => m.Inputs, "The actuators, one for each column.", "u1, u2, …")
        .Optional("outputs", NameList, m => m.Outputs, "The measurements, one for each row.", "y1, y2, …")
        .Required("matrix", Elements.Matrix(Elements.Realisable), m => m.Matrix, "G(s), in deviations from the operating point.")
        .AsShape().Select(Named);

    public static FileFormat<PlantModel> Format { get; } = new("model", version: 1, Root);

    public static PlantModel Read(string path) => Format.Read(path);

    public static void Write(string path, PlantModel model, string? comment = null) => TextFile.Write(path, ToText(model, comment));

    public static string ToText(PlantModel model, string? comment = null) => YamlText.Document(comment, Format.Version, [
        $"time-unit: {model.TimeUnit.Symbol()}",
        $"inputs: {YamlText.List(model.Inputs.Select(YamlText.Word))}",
        $"outputs: {YamlText.List(model.Outputs.Select(YamlText.Word))}",
        "matrix:",
        .. YamlText.Rows(model.Matrix, "  ")]);

    private static PlantModel Named(PlantModel model, Node node)
    {
        var numbered = PlantModel.Unnamed(model.TimeUnit, model.Matrix);
        return model with
        {
            Inputs = OnePer("column", model.Inputs, numbered.Inputs, node["inputs"]),
            Outputs = OnePer("row", model.Outputs, numbered.Outputs, node["outputs"]),
        };
    }

    private static IReadOnlyList<string> OnePer(string line, IReadOnlyList<string> names, IReadOnlyList<string> numbered, Node node)
    {
        node.Require(
            names.Count == 0 || names.Count == numbered.Count,
            $"\"{node.Key}\" names {names.Count}, but the matrix has {numbered.Count} {line}(s). Give one name for each {line}.");
        return names.Count == 0 ? numbered : names;
    }
}

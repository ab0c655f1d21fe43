using MimoRuntime.Models;
using MimoRuntime.Models.Notation;

namespace MimoRuntime.Configuration.Yaml;

/// <summary>The pieces that written files are made of. Numbers keep every digit.</summary>
internal static class YamlText
{
    public static string Number(double value) => ExpressionWriter.Number(value);

    /// <summary>Bare where every YAML reader would take it as text, and otherwise in quotes.</summary>
    public static string Word(string text) =>
        text.Length > 0 && char.IsLetter(text[0]) && text.All(c => char.IsLetterOrDigit(c) || c is '_' or '-')
        && text.ToLowerInvariant() is not ("null" or "true" or "false" or "yes" or "no" or "on" or "off")
            ? text
            : $"\"{string.Concat(text.Select(Escaped))}\"";

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    public static string Map(IEnumerable<string> entries) => $"{{ {string.Join(", ", entries)} }}";

    public static string Expressions(IEnumerable<TransferFunction> row) => List(row.Select(element => $"\"{element}\""));

    public static IEnumerable<string> Rows(TransferMatrix matrix, string indent) =>
        matrix.Elements.Chunk(matrix.Columns).Select(row => $"{indent}- {Expressions(row)}");

    /// <summary>A whole file: the comment, the format's version, and the lines.</summary>
    public static string Document(string? comment, int version, IEnumerable<string> lines)
    {
        var heading = comment?.ReplaceLineEndings("\n").Split('\n').Select(line => $"# {line}".TrimEnd()) ?? [];
        return string.Join('\n', [.. heading, $"format: {version}", .. lines, ""]);
    }

    // The reader straightens typographic quotes and spaces, so those that are meant go as escapes.
    private static string Escaped(char c) => c switch
    {
        '"' or '\\' => $"\\{c}",
        < ' ' or (>= '\u007F' and <= '\u00A0') or (>= '\u2000' and <= '\u202F') or >= '\uFEFF' => $"\\u{(int)c:X4}",
        _ => c.ToString(),
    };
}

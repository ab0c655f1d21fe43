using MimoRuntime.Models;
using YamlDotNet.Core;

namespace MimoRuntime.Configuration.Yaml;

/// <summary>Names the usual causes of broken YAML, which the parser's own messages do not.</summary>
internal static class SyntaxErrors
{
    public static BadInputException Explain(Exception error, string text, string file, int lastLineRead)
    {
        var lines = text.TrimEnd().Split('\n');
        var number = Math.Clamp(error is YamlException located ? (int)located.Start.Line : lastLineRead, 1, lines.Length);

        // The parser notices a tab at the end of the line before, and an open bracket or quote only some lines later.
        var tabbed = Array.FindIndex(lines, number - 1, Math.Min(2, lines.Length - number + 1), IsIndentedByTab);
        if (tabbed >= 0)
        {
            return new Node(file, tabbed + 1).Error("this line is indented with a tab, which YAML forbids. Use spaces.");
        }

        var unbalanced = Array.FindLastIndex(lines, number - 1, line => line.Split('#')[0].Count('"') % 2 == 1);
        if (unbalanced >= 0)
        {
            return new Node(file, unbalanced + 1).Error("a quotation mark on this line has no partner. Close the quotes.");
        }

        var line = lines[number - 1];
        var advice = line.Contains('\\') ? "A backslash needs single quotes around its value; in a path, use / instead."
            : line.Contains("^{") ? "Put each expression in quotes."
            : line.Contains(": %") ? "Put a value that starts with % in quotes: unit: \"%\"."
            : "Check the indentation, that brackets are closed, and that a space follows each colon.";
        var cause = error is YamlException ? $" ({error.Message.TrimEnd('.')})" : "";
        return new Node(file, number).Error($"this is not valid YAML{cause}. {advice}");
    }

    /// <summary>Inside braces, <c>kc: 0,5</c> and <c>kc:0.5</c> are valid YAML that makes a key with no value.</summary>
    public static void RefuseSplitValue(Node entry)
    {
        if (entry.IsEmpty && entry.Key.Length > 0)
        {
            var key = Spelling.Quote(entry.Key);
            entry.Require(!entry.Key.Contains(':'), $"{key} needs a space after its colon.");
            entry.Require(!char.IsAsciiDigit(entry.Key[0]), $"{key} stands alone after a comma. Write numbers with a decimal point.");
        }
    }

    private static bool IsIndentedByTab(string line) => line.TrimStart(' ').StartsWith('\t') && !string.IsNullOrWhiteSpace(line);
}

using System.Text.RegularExpressions;
using MimoRuntime.Models;
using YamlDotNet.Core;

namespace MimoRuntime.Configuration.Yaml;

/// <summary>Names the usual causes of broken YAML, which the parser's own messages do not.</summary>
internal static partial class SyntaxErrors
{
    public static BadInputException Explain(Exception error, string text, string file, int lastLineRead)
    {
        var lines = text.TrimEnd().Split('\n');
        var number = Math.Min(Math.Max((int)((error as YamlException)?.End.Line ?? 0), lastLineRead), lines.Length);

        // For these the parser names another line than the one to correct.
        foreach (var (k, suspect) in lines.Index())
        {
            if (UsualCause(suspect) is { } usual)
            {
                return new Node(file, k + 1).Error(usual);
            }
        }

        if (UnclosedBracket(lines) is { } opened && opened <= number)
        {
            return new Node(file, opened).Error("a bracket that opens on this line is never closed. Close it.");
        }

        var line = lines[number - 1];
        var advice = line.Contains('\\') ? "A backslash needs single quotes around its value; in a path, use / instead."
            : line.Contains("^{") ? "Put each expression in quotes."
            : line.Contains(": %") ? "Put a value that starts with % in quotes: unit: \"%\"."
            : "Check the indentation, the brackets, and that a space follows each colon.";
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

    private static string? UsualCause(string line) =>
        line.TrimEnd().TrimStart(' ').StartsWith('\t') ? "this line is indented with a tab, which YAML forbids. Use spaces."
        : line.StartsWith("```", StringComparison.Ordinal) ? "this is the fence of a Markdown code block. Remove both fences."
        : Structure(line).Contains('"') ? "a quotation mark on this line has no partner. Close the quotes."
        : null;

    private static int? UnclosedBracket(string[] lines)
    {
        var open = new Stack<int>();
        foreach (var (k, line) in lines.Index())
        {
            foreach (var character in Structure(line))
            {
                if (character is '[' or '{')
                {
                    open.Push(k + 1);
                }
                else if (character is ']' or '}')
                {
                    open.TryPop(out _);
                }
            }
        }

        return open.Count > 0 ? open.Peek() : null;
    }

    private static string Structure(string line) => QuotedOrComment().Replace(line, "");

    [GeneratedRegex(@"""[^""]*""|'[^']*'|(^|\s)#.*")]
    private static partial Regex QuotedOrComment();
}

using System.Text;
using System.Text.RegularExpressions;

namespace MimoRuntime.Models.Notation;

/// <summary>Turns what is pasted from a paper, its PDF or its LaTeX source into the plain characters that the grammar knows.</summary>
internal static partial class PrintedText
{
    public static string ToPlain(string text)
    {
        if (text.Length > Limits.ExpressionLength)
        {
            throw new FormatException($"an expression may have at most {Limits.ExpressionLength} characters.");
        }

        var plain = Superscripts().Replace(text, run => $"^({run.Value.Replace('·', '.')})");
        plain = plain.Replace(@"\mathrm{e}", " e").Replace(@"{\rm e}", " e");
        plain = Decoration().Replace(plain.Replace(@"\cdot", "*").Replace(@"\times", "*").Replace("**", "^"), "");
        plain = string.Concat(plain.EnumerateRunes().Select(Plain));
        if (Ambiguous().Match(plain) is { Success: true } match)
        {
            throw new FormatException(
                $"\"{match.Value}\" could be a dead time or a power of ten. Write exp(-3s) for a dead time, or 1e-3*s for a number.");
        }

        CheckNesting(plain);
        return plain;
    }

    private static string Plain(Rune rune) => rune.Value switch
    {
        '−' or '–' or '—' or '‐' or '‑' or '‒' or '⁻' or '－' => "-",
        '⁺' => "+",
        '·' or '×' or '⋅' or '∗' or '∙' => "*",
        '÷' or '⁄' or '∕' => "/",
        '˙' => ".",
        'ˢ' or 0x1D460 => "s",
        'ℯ' or 0x1D452 => "e",
        '\u200B' or '\uFEFF' or '\u2061' or '\u2062' => "",
        _ when rune.IsBmp && "⁰¹²³⁴⁵⁶⁷⁸⁹".IndexOf((char)rune.Value) is >= 0 and var digit => ((char)('0' + digit)).ToString(),
        _ => rune.ToString(),
    };

    private static void CheckNesting(string plain)
    {
        var depth = 0;
        foreach (var character in plain)
        {
            depth += character switch { '(' or '[' or '{' => 1, ')' or ']' or '}' => -1, _ => 0 };
            if (depth > Limits.Nesting)
            {
                throw new FormatException($"brackets may nest at most {Limits.Nesting} deep.");
            }
        }

        if (depth != 0)
        {
            throw new FormatException(depth > 0 ? "a bracket is opened and never closed." : "a bracket is closed that was never opened.");
        }
    }

    [GeneratedRegex("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ˢ]+([.·˙][⁰¹²³⁴⁵⁶⁷⁸⁹]+ˢ?)?")]
    private static partial Regex Superscripts();

    [GeneratedRegex(@"\\left|\\right|\\[,;! ]|\$|\\(?=exp)")]
    private static partial Regex Decoration();

    // A PDF loses the raised position, so that 12.8e^(-3s) arrives as 12.8e-3s, which is also 0.0128·s.
    [GeneratedRegex(@"[0-9]\.?[eE][-+]?[0-9]{1,20}\s{0,20}[sS]")]
    private static partial Regex Ambiguous();
}

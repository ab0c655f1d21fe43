namespace MimoRuntime.Configuration;

/// <summary>Helps a message say what the user probably meant.</summary>
internal static class Spelling
{
    private const int LongestQuote = 60;

    public static string Quote(string text) =>
        $"\"{(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text).ReplaceLineEndings(" ")}\"";

    /// <summary>A sentence that names the nearest known word, and all of them if even that one is far off.</summary>
    public static string Suggest(string word, IEnumerable<string> known)
    {
        var typed = word[..Math.Min(word.Length, LongestQuote)].ToLowerInvariant();
        var choices = known.ToList();
        if (choices.MinBy(choice => Distance(typed, choice.ToLowerInvariant())) is not { } nearest)
        {
            return "There is none to choose from.";
        }

        return choices.Count == 1 || Distance(typed, nearest.ToLowerInvariant()) <= Math.Max(1, typed.Length / 3)
            ? $"Did you mean \"{nearest}\"?"
            : $"The nearest is \"{nearest}\"; choose from {string.Join(", ", choices)}.";
    }

    // Edits from one word to the other; swapping two neighbours counts as one.
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}

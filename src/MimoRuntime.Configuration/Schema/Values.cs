using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using MimoRuntime.Configuration.Yaml;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Schema;

/// <summary>The plain kinds of value that files hold.</summary>
internal static class Values
{
    private const int MostChoicesListed = 8;

    public static Shape<string> Text { get; } = Scalar("text", text => text, "string", "number");

    public static Shape<double> Number { get; } = Scalar("a number", Numbers.Parse, "number") with { Show = YamlText.Number };

    public static Shape<double> Positive { get; } = Number.Where(value => value > 0, "a number above 0");

    public static Shape<double> NotNegative { get; } = Number.Where(value => value >= 0, "a number, 0 or more");

    public static Shape<bool> Flag { get; } = new("true or false", () => new() { ["type"] = "boolean" }, ReadFlag)
    {
        Show = value => value ? "true" : "false",
    };

    public static Shape<TimeSpan> Duration { get; } =
        Scalar("a duration", text => Durations.Parse(text), "string", "integer") with { Show = Durations.Write };

    public static Shape<TimeSpan> PositiveDuration { get; } = Duration.Where(value => value > TimeSpan.Zero, "a duration above 0");

    /// <summary>Per second, and of either sign.</summary>
    public static Shape<double> Rate { get; } = Scalar("a rate like 0.1/s or 2/min", Durations.ParseRate, "string");

    public static Shape<double> PositiveRate { get; } = Rate.Where(value => value > 0, "a rate above 0, like 0.1/s or 2/min");

    public static Shape<Interval> Pair { get; } = Number.List("[low, high]", 2, 2).Select((ends, _) => new Interval(ends[0], ends[1]));

    public static Shape<Interval> Interval { get; } = Pair.Check((ends, node) => node.Require(
        ends.Low < ends.High && double.IsFinite(ends.Span),
        $"\"{node.Key}\" runs from {ends.Low} to {ends.High}. Give [low, high], with low below high."));

    /// <summary>As seen from the working folder. A backslash counts as a slash, so that a file from Windows works anywhere.</summary>
    public static Shape<string> RelativePath { get; } = Scalar("a path", text => text, "string")
        .Where(text => text.Length > 0 && !text.Contains('\0'), "a path")
        .Select((text, node) => Path.Combine(Path.GetDirectoryName(node.File) ?? "", text.Replace('\\', '/')));

    public static Shape<string> FullPath { get; } = RelativePath.Select((path, _) => Path.GetFullPath(path));

    public static Shape<TimeUnit> TimeUnit { get; } = new(
        "ms, s, min or h",
        () => new() { ["enum"] = new JsonArray("ms", "s", "min", "h") },
        node => TimeUnits.Find(node.Text?.TrimEnd('.') ?? "") ?? throw node.Mismatch("ms, s, min or h"));

    /// <summary>A value on one line. The errors of <paramref name="parse"/> get the place and the key.</summary>
    public static Shape<T> Scalar<T>(string kind, Func<string, T> parse, params string[] jsonTypes) => new(
        kind,
        () => new() { ["type"] = new JsonArray([.. jsonTypes.Select(type => (JsonNode)type)]) },
        node => node.Text is { } text ? node.Locate(() => parse(text), $"{node.Key}: ") : throw node.Mismatch(kind));

    public static Shape<T> Whole<T>(T least, T most)
        where T : IBinaryInteger<T>
    {
        var (low, high) = (double.CreateChecked(least), double.CreateChecked(most));
        return Number.Where(value => double.IsInteger(value) && value >= low && value <= high, $"a whole number from {least} to {most}")
            .Select((value, _) => T.CreateChecked(value)) with
        {
            Schema = () => new() { ["type"] = "integer", ["minimum"] = low, ["maximum"] = high },
            Show = value => value.ToString(),
        };
    }

    /// <summary>One of an enum's values, spelt like <c>after-hold</c> unless <paramref name="spell"/> says otherwise.</summary>
    public static Shape<T> Choice<T>(Func<T, string>? spell = null)
        where T : struct, Enum
    {
        spell ??= value => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
        var choices = Enum.GetValues<T>().ToDictionary(spell, StringComparer.OrdinalIgnoreCase);
        var kind = $"{string.Join(", ", choices.Keys.SkipLast(1))} or {choices.Keys.Last()}";
        return new(
            kind,
            () => new() { ["enum"] = new JsonArray([.. choices.Keys.Select(choice => (JsonNode)choice)]) },
            node => choices.TryGetValue(node.Text ?? throw node.Mismatch(kind), out var value) ? value
                : choices.Count <= MostChoicesListed ? throw node.Mismatch(kind)
                : throw node.Error($"{Spelling.Quote(node.Text)} is not known here. {Spelling.Suggest(node.Text, choices.Keys)}"))
        { Show = spell };
    }

    /// <summary>The path of another file, and what <paramref name="read"/> makes of it.</summary>
    public static Shape<T> File<T>(Func<string, T> read) => RelativePath.Select((path, node) => SourceFiles.Exists(path)
        ? read(path)
        : throw node.Error($"there is no file \"{path}\". A path counts from the folder of the file that holds it."));

    private static bool ReadFlag(Node node) => node.Text?.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw node.Mismatch("true or false"),
    };
}

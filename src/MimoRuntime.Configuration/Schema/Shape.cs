using System.Text.Json.Nodes;
using MimoRuntime.Configuration.Yaml;

namespace MimoRuntime.Configuration.Schema;

/// <summary>A kind of value: how to read it, and how the JSON Schema and the reference describe it.</summary>
/// <param name="Kind">For messages and the reference: "a duration".</param>
/// <param name="Schema">Makes its JSON Schema.</param>
/// <param name="Read">Reads and checks it.</param>
internal sealed record Shape<T>(string Kind, Func<JsonObject> Schema, Func<Node, T> Read)
{
    /// <summary>Spells a default as a file would; null where there is nothing to show.</summary>
    public Func<T, string?> Show { get; init; } = _ => null;

    /// <summary>The section that it is, or that it is a collection of.</summary>
    public ISection? Section { get; init; }

    /// <summary>The same value in the file, turned into something else.</summary>
    public Shape<TResult> Select<TResult>(Func<T, Node, TResult> convert) =>
        new(Kind, Schema, node => convert(Read(node), node)) { Section = Section };

    public Shape<T> Check(Action<T, Node> check) => this with
    {
        Read = node =>
        {
            var value = Read(node);
            check(value, node);
            return value;
        },
    };

    /// <summary>A narrower kind; <paramref name="kind"/> says what is allowed.</summary>
    public Shape<T> Where(Func<T, bool> allowed, string kind) =>
        this with { Kind = kind, Read = node => Read(node) is var value && allowed(value) ? value : throw node.Mismatch(kind) };

    public Shape<IReadOnlyList<T>> List(string kind, int least = 0, int most = YamlReader.MaxValues) => new(
        kind,
        () => new() { ["type"] = "array", ["items"] = Schema(), ["minItems"] = least, ["maxItems"] = most },
        node => [.. Counted(node, node.Items ?? throw node.Mismatch(kind + ", as a list"), least, most).Select(Read)])
    { Section = Section };

    /// <summary>A map from names of the user's choice to values of this shape, in the file's order.</summary>
    public Shape<IReadOnlyList<T>> ByName(string kind, Func<T, string, T> name, int least = 0, int most = YamlReader.MaxValues) => new(
        kind,
        () => new()
        {
            ["type"] = "object",
            ["propertyNames"] = new JsonObject { ["pattern"] = Names.Pattern },
            ["additionalProperties"] = Schema(),
            ["minProperties"] = least,
            ["maxProperties"] = most,
        },
        node => [.. Counted(node, Names.Checked(node.Entries?.Values ?? throw node.Mismatch(kind)), least, most)
            .Select(entry => name(Read(entry), entry.Key))])
    { Section = Section };

    private static IReadOnlyList<Node> Counted(Node node, IReadOnlyList<Node> items, int least, int most)
    {
        var allowed = least == most ? $"{least}" : most == YamlReader.MaxValues ? $"at least {least}" : $"{least} to {most}";
        var hint = items.Count > most && items.All(item => item.Text is not null) ? ", and write numbers with a decimal point" : "";
        node.Require(items.Count >= least && items.Count <= most, $"\"{node.Key}\" has {items.Count} entries here. Give {allowed}{hint}.");
        return items;
    }
}

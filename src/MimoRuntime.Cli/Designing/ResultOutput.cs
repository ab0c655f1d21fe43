using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using MimoRuntime.Configuration;
using MimoRuntime.Design.Reports;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli.Designing;

/// <summary>Where a design command's result goes: text or JSON on the terminal, and a report if one is asked for.</summary>
internal sealed class ResultOutput(Terminal terminal)
{
    private readonly Option<bool> json = Terminal.JsonOption();
    private readonly Option<string> report = new("--report")
    {
        Description = "Write one self-contained HTML page with plots to this file.",
    };

    public static void Print(Terminal terminal, IEnumerable<Section> sections)
    {
        foreach (var (place, section) in sections.Index())
        {
            terminal.Out.WriteLine($"{(place == 0 ? "" : Environment.NewLine)}{section.Title}");
            if (section.Verdict is var (_, verdict))
            {
                terminal.Out.WriteLine($"  {verdict}");
            }

            if (section.Rows.Count > 0)
            {
                terminal.Table(section.Headings, section.Rows);
            }

            section.Notes.ToList().ForEach(note => terminal.Out.WriteLine($"  {note}"));
        }
    }

    public void AddTo(Command command) => Array.ForEach<Option>([report, json], command.Add);

    public void Prepare(ParseResult parsed, params string?[] otherFiles) => OutputFiles.Require([parsed.GetValue(report)], otherFiles);

    /// <summary>A script that reads only the keys it knows must not hide a warning from whoever runs it.</summary>
    public void Warn(ParseResult parsed, IEnumerable<string> notes)
    {
        foreach (var warning in notes.Where(note => parsed.GetValue(json) && Section.IsWarning(note)))
        {
            terminal.Error.WriteLine(warning);
        }
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="sections">The text.</param>
    /// <param name="page">Builds the report.</param>
    /// <param name="keys">Objects whose keys together make the JSON object.</param>
    public void Write(ParseResult parsed, IEnumerable<Section> sections, Func<HtmlPage> page, params object?[] keys)
    {
        if (parsed.GetValue(json))
        {
            var parts = keys.OfType<object>().SelectMany(part => JsonSerializer.SerializeToNode(part, RuntimeJson.Public)!.AsObject());
            terminal.Json(
                new JsonObject(parts.DistinctBy(key => key.Key).Select(key => KeyValuePair.Create(key.Key, key.Value?.DeepClone()))));
        }
        else
        {
            Print(terminal, sections);
        }

        if (parsed.GetValue(report) is { } path)
        {
            TextFile.Write(path, page().ToString());
            terminal.Error.WriteLine($"Wrote {path}.");
        }
    }
}

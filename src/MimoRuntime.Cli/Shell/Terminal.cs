using System.CommandLine;
using System.Text.Json;
using MimoRuntime.Engine;
using Spectre.Console;

namespace MimoRuntime.Cli;

/// <summary>Where a command prints: results to <paramref name="Out"/>, progress and logs to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, TextReader In)
{
    private static readonly JsonSerializerOptions Indented = new(RuntimeJson.Public) { WriteIndented = true };

    public static Option<bool> JsonOption() => new("--json") { Description = "Print one JSON object instead of text." };

    public static Argument<string> ConfigArgument() => new("CONFIG") { Description = "The configuration file." };

    /// <summary>A number for people, to four significant digits.</summary>
    public static string Number(double? value) => value switch
    {
        null or double.NaN => "-",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        _ => value.Value.ToString(Math.Abs(value.Value) is >= 1e3 and < 1e9 ? "F0" : "G4"),
    };

    public void Json(object value) => Out.WriteLine(JsonSerializer.Serialize(value, Indented));

    /// <summary>Prints a table. Every cell is plain text.</summary>
    public void Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows)
    {
        var table = new Table().Border(TableBorder.Simple);
        table.AddColumns([.. headings.Select(heading => new TableColumn(new Text(heading)))]);
        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        using var text = new StringWriter();
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No });
        console.Profile.Width = Out == Console.Out && !Console.IsOutputRedirected && Console.WindowWidth > 20 ? Console.WindowWidth : 200;
        console.Write(table);
        foreach (var line in text.ToString().Split('\n').Select(line => line.TrimEnd()).Where(line => line.Length > 0))
        {
            Out.WriteLine(line);
        }
    }
}

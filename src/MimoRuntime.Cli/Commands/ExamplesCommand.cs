using System.CommandLine;

namespace MimoRuntime.Cli;

internal sealed class ExamplesCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo examples", "mimo examples ~/mimo-examples"];

    public Command Define(Terminal terminal)
    {
        var folder = new Argument<string>("FOLDER") { Description = "Where to put them.", DefaultValueFactory = _ => "config" };
        var command = new Command("examples", "Write the example configurations, models, controllers and scenarios.") { folder };
        command.SetAction(parsed =>
        {
            var written = Cli.Examples.Extract(parsed.GetRequiredValue(folder));
            terminal.Out.WriteLine(
                $"Wrote {written.Count} files under {parsed.GetValue(folder)}. Files that were there already are unchanged.");
        });
        return command;
    }
}

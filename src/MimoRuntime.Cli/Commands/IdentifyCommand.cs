using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Design.Identification;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

internal sealed class IdentifyCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples =>
    [
        "mimo identify log.csv --time time --inputs reflux,steam --outputs xD,xB --out model.yaml",
        "mimo identify plant.yaml --last 3h --report fit.html",
    ];

    public Command Define(Terminal terminal)
    {
        var (source, json) = (new IdentifySource(), Terminal.JsonOption());
        var file = new Option<string>("--out") { Description = "The model file to write." };
        var report = new Option<string>("--report") { Description = "An HTML page to write, which holds the fit against the data." };
        var command = new Command("identify", "Fit a model to a log, or to a span of the runtime's history.");
        source.AddTo(command);
        Array.ForEach<Option>([file, report, json], command.Add);
        command.SetAction(async (parsed, cancel) =>
        {
            var (path, modelPath, reportPath) = (source.PathIn(parsed), parsed.GetValue(file), parsed.GetValue(report));
            OutputFiles.Require([modelPath, reportPath], path);
            var (log, notes) = await source.ReadAsync(parsed, cancel);
            notes.ToList().ForEach(terminal.Error.WriteLine);
            var fit = Identifier.Fit(log, cancel);
            if (modelPath is not null)
            {
                string[] comment = [$"Fitted to {Path.GetFileName(path)}. {IdentificationReport.Errors(fit)}", .. fit.Warnings];
                ModelFile.Write(modelPath, fit.Model, string.Join('\n', comment));
            }

            if (reportPath is not null)
            {
                TextFile.Write(reportPath, IdentificationReport.Html(fit, Path.GetFileName(path)));
            }

            Print(terminal, fit, parsed.GetValue(json));
        });
        return command;
    }

    private static void Print(Terminal terminal, IdentifiedModel fit, bool json)
    {
        if (json)
        {
            var (unit, inputs, outputs, matrix) = fit.Model;
            terminal.Json(
                new { TimeUnit = unit.Symbol(), inputs, outputs, Model = matrix, fit.Rms, fit.Elements, fit.NotFitted, fit.Warnings });
        }
        else
        {
            var (headings, rows) = IdentificationReport.Table(fit);
            terminal.Table(headings, rows);
            terminal.Out.WriteLine(IdentificationReport.Errors(fit));
        }

        foreach (var warning in fit.Warnings)
        {
            terminal.Error.WriteLine($"Warning: {warning}");
        }
    }
}

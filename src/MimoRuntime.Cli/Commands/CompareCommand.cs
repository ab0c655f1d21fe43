using System.CommandLine;
using MimoRuntime.Cli.Designing;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Design.Reports;

namespace MimoRuntime.Cli;

internal sealed class CompareCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples =>
    [
        "mimo compare config/models/wood-berry.yaml --gamma 0.47 --report methods.html",
        "mimo compare config/models/wood-berry.yaml --config config/wood-berry.yaml --noise 0.02 --peak-sensitivity 1.6",
    ];

    public Command Define(Terminal terminal)
    {
        var modelFile = StudyFlags.ModelArgument();
        var gamma = new Option<string>("--gamma")
        {
            Description = "The relative model error that every design must survive; by default that of a plain PI design.",
        };
        var sensitivity = new Option<string>("--peak-sensitivity")
        {
            Description = "In place of --gamma: the most that a loop may amplify a disturbance, such as 1.6. Designs are then for loads.",
        };
        var study = new StudyFlags();
        var plant = new PlantFlags();
        var output = new ResultOutput(terminal);
        var command = new Command("compare", "Design by every method with the same robustness, and recommend one.")
        {
            modelFile, gamma, sensitivity,
        };
        study.AddTo(command);
        plant.AddTo(command);
        output.AddTo(command);
        command.SetAction((parsed, cancel) =>
        {
            var path = parsed.GetRequiredValue(modelFile);
            var (model, conditions) = plant.Read(parsed, ModelFile.Read(path), study.Scan(parsed));
            output.Prepare(parsed, path, plant.ConfigurationPath(parsed));
            var asked = new DesignOptions("")
            {
                Gamma = parsed.GetValue(gamma) is { } least ? DesignFlags.Number("gamma", least) : null,
                PeakSensitivity = parsed.GetValue(sensitivity) is { } peak ? DesignFlags.Number("peak-sensitivity", peak) : null,
                Scan = study.Scan(parsed),
                Steps = study.Steps(parsed, model),
                Until = study.Until(parsed, model),
            };
            var comparison = Comparison.Run(model, asked, conditions, cancel);
            var report = new ComparisonReport(model, comparison);
            output.Warn(parsed, ModelDoubt.Warnings(model));
            output.Write(
                parsed,
                [report.Summary()],
                () => report.AddTo(new HtmlPage($"Methods compared on {Path.GetFileName(path)}")),
                ResultKeys.Of(model),
                new
                {
                    comparison.Gamma,
                    comparison.PeakSensitivity,
                    report.Recommendation,
                    Methods = comparison.Contenders.Select(contender => ResultKeys.Of(model, contender)),
                });
            var designed = comparison.Contenders.Any(contender => contender.Performance is not null);
            return Task.FromResult(designed ? CommandLine.Done : CommandLine.Failed);
        });
        return command;
    }
}

using System.CommandLine;
using MimoRuntime.Cli.Designing;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Design.Reports;

namespace MimoRuntime.Cli;

internal sealed class CompareCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo compare models/wood-berry.yaml --gamma 0.47 --report methods.html"];

    public Command Define(Terminal terminal)
    {
        var modelFile = StudyFlags.ModelArgument();
        var gamma = new Option<string>("--gamma")
        {
            Description = "The robustness that every method must have; by default that of a plain PI design.",
        };
        var (study, output) = (new StudyFlags(), new ResultOutput(terminal));
        var command = new Command("compare", "Design by every method at equal robustness, and set the results side by side.")
        {
            modelFile, gamma,
        };
        study.AddTo(command);
        output.AddTo(command);
        command.SetAction((parsed, cancel) =>
        {
            var path = parsed.GetRequiredValue(modelFile);
            var model = ModelFile.Read(path);
            output.Prepare(parsed, path);
            double? target = parsed.GetValue(gamma) is { } text ? DesignFlags.Number("gamma", text) : null;
            var comparison = Comparison.Run(
                model, target, study.Scan(parsed), study.Steps(parsed, model), study.Until(parsed, model), cancel);
            var report = new ComparisonReport(model, comparison);
            output.Write(
                parsed,
                [report.Summary()],
                () => report.AddTo(new HtmlPage($"Methods compared on {Path.GetFileName(path)}")),
                ResultKeys.Of(model),
                new { comparison.Gamma, Methods = comparison.Contenders.Select(contender => ResultKeys.Of(model, contender)) });
            var designed = comparison.Contenders.Any(contender => contender.Performance is not null);
            return Task.FromResult(designed ? CommandLine.Done : CommandLine.Failed);
        });
        return command;
    }
}

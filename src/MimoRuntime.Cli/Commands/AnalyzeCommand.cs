using System.CommandLine;
using MimoRuntime.Cli.Designing;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Design.Reports;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

internal sealed class AnalyzeCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples =>
    [
        "mimo analyze config/models/wood-berry.yaml",
        "mimo analyze config/models/wood-berry.yaml config/controllers/wood-berry.yaml --report column.html",
        "mimo analyze model.yaml controller.yaml --input-uncertainty \"(s+0.3)/(s+1)\"",
    ];

    public Command Define(Terminal terminal)
    {
        var modelFile = StudyFlags.ModelArgument();
        var controllerFile = new Argument<string?>("CONTROLLER")
        {
            Description = "A controller file to check on the model.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var uncertainties = Enum.GetValues<UncertaintyKind>().ToDictionary(kind => kind, UncertaintyOption);
        var (study, output) = (new StudyFlags(), new ResultOutput(terminal));
        var command = new Command("analyze", "Analyse a model, and a controller on it, with exact dead times.")
        {
            modelFile, controllerFile,
        };
        Array.ForEach<Option>([.. uncertainties.Values], command.Add);
        study.AddTo(command);
        output.AddTo(command);
        command.SetAction(parsed =>
        {
            var (path, controllerPath) = (parsed.GetRequiredValue(modelFile), parsed.GetValue(controllerFile));
            var model = ModelFile.Read(path);
            output.Prepare(parsed, path, controllerPath);
            var errors = uncertainties.Where(flag => parsed.GetValue(flag.Value) is not null).Select(flag =>
                new Uncertainty(flag.Key, FlagValue.Read(flag.Value, () => Delta(parsed.GetRequiredValue(flag.Value), model)))).ToList();
            var scan = study.Scan(parsed);
            _ = study.Scenario(parsed, model);
            if (controllerPath is null && errors.Count > 0)
            {
                throw new BadInputException("An uncertainty is tested against a controller. Name a controller file after the model.");
            }

            var result = controllerPath is not null && ControllerFile.Read(controllerPath) is var controller
                ? ControllerStudy.Of(model, controller, study.Scenario(parsed, new FeedbackLoop(model, controller, scan)), scan, errors)
                : null;
            var analysis = PlantAnalysis.Of(model);
            var plant = new PlantReport(model, analysis);
            Section[] sections = result is null
                ? []
                : [ControllerReport.Settings(model, result.Loop.Controller), .. new ControllerReport(result).Sections()];
            object[] keys = result is null ? [] : [ResultKeys.Summary(result), ResultKeys.Details(result)];
            output.Warn(parsed, ModelDoubt.Warnings(model));
            output.Write(parsed, [plant.Summary(), .. sections], Page, [.. keys, ResultKeys.Of(model), ResultKeys.Of(model, analysis)]);

            HtmlPage Page()
            {
                var page = new HtmlPage($"Analysis of {Path.GetFileName(path)}").Add(sections);
                if (result is not null)
                {
                    new ControllerPlots(result).AddTo(page);
                }

                plant.AddTo(page);
                return page;
            }
        });
        return command;
    }

    private static Option<string> UncertaintyOption(UncertaintyKind kind) => new($"--{DesignFlags.Spell(kind)}-uncertainty")
    {
        HelpName = "ERROR",
        Description = "One expression for every loop, one per loop with commas between, or a model file for a full matrix.",
    };

    private static TransferMatrix Delta(string text, PlantModel model)
    {
        if (Path.GetExtension(text) is ".yaml" or ".yml" || File.Exists(text))
        {
            return ModelFile.Read(text).In(model.TimeUnit).Matrix;
        }

        var diagonal = text.Split(',').Select(TransferFunction.Parse).ToList();
        return TransferMatrix.Diagonal(diagonal is [var common] ? [.. model.Outputs.Select(_ => common)] : diagonal);
    }
}

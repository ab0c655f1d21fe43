using System.CommandLine;
using MimoRuntime.Cli.Designing;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Design.Reports;
using MimoRuntime.Models;
using MimoRuntime.Station;
using MimoRuntime.Tuning;

namespace MimoRuntime.Cli;

internal sealed class RegionCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples =>
    [
        "mimo region config/models/wood-berry.yaml --report regions.html",
        "mimo region config/models/wood-berry.yaml controller.yaml --loop xD --kp 0.157",
    ];

    public Command Define(Terminal terminal)
    {
        var modelFile = StudyFlags.ModelArgument();
        var controllerFile = new Argument<string?>("CONTROLLER")
        {
            Description = "The controller that closes the other loops; by default a PI design.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var loop = new Option<string>("--loop") { Description = "One loop, by its output's name or its number from 1; by default each." };
        var gain = new Option<string>("--kp")
        {
            Description = "The proportional gain of each loop shown, as 0.5,-0.1; by default the controller's.",
        };
        var output = new ResultOutput(terminal);
        var command = new Command("region", "Find the range of PID gains in which each loop is stable.")
        {
            modelFile, controllerFile, loop, gain,
        };
        output.AddTo(command);
        command.SetAction(parsed =>
        {
            var (path, controllerPath) = (parsed.GetRequiredValue(modelFile), parsed.GetValue(controllerFile));
            var model = ModelFile.Read(path);
            output.Prepare(parsed, path, controllerPath);
            int[] loops = parsed.GetValue(loop) is { } name ? [Find(model, name)] : [.. Enumerable.Range(0, model.Outputs.Count)];
            var gains = parsed.GetValue(gain) is { } text ? DesignFlags.Numbers("kp", text) : null;
            if (gains is not null && gains.Length != loops.Length)
            {
                throw new BadInputException(
                    $"--kp needs {Figure.Count(loops.Length, "value")}, one for each loop shown. Choose one loop with --loop.");
            }

            var controller = controllerPath is null ? Designer.Usual(model).Controller : ControllerFile.Read(controllerPath);
            var regions = loops.Select((own, k) => StabilisingRegion.Of(model, controller, own, gains?[k])).ToList();
            var reports = regions.ConvertAll(region => new RegionReport(model, region));
            var summaries = reports.ConvertAll(report => report.Summary());
            var others = ControllerReport.Settings(model, controller) with
            {
                Notes = ["Each loop's true region holds while the others run with these settings."],
            };
            output.Write(
                parsed,
                [others, .. summaries],
                () => new HtmlPage($"Stabilising regions of {Path.GetFileName(path)}")
                    .Plots(reports.Select(report => report.Plot())).Add([.. summaries, others]),
                ControllerSummary.Of(model, controller),
                new { Regions = regions.Select(region => ResultKeys.Of(model, region)) });
        });
        return command;
    }

    private static int Find(PlantModel model, string name) =>
        model.Outputs.ToList().IndexOf(name) is >= 0 and var place ? place
        : int.TryParse(name, out var number) && number >= 1 && number <= model.Outputs.Count ? number - 1
        : throw new BadInputException($"--loop: the model has no output \"{name}\". It has {string.Join(", ", model.Outputs)}.");
}

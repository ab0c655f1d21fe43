using System.CommandLine;
using MimoRuntime.Cli.Designing;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Design.Reports;

namespace MimoRuntime.Cli;

internal sealed class DesignCommand : ICommandDefinition
{
    private static readonly (string Flag, string Description)[] MethodFlags =
    [
        ("form", "pi, pid or pid-filter; by default pi, and pid for optimal."),
        ("lambda", "Each loop's closed-loop time constant in the model's unit, as 2.5,6, or one for all."),
        ("gamma", "In place of --lambda: the fastest design that survives this relative model error; 0.5 is usual."),
        ("peak-sensitivity", "In place of --lambda: the fastest design against loads within this peak; 1.4 is gentle, 2 is brisk."),
        ("tune-for", "setpoints or loads (eotf, optimal). By default loads with --peak-sensitivity, and for a level."),
        ("decoupler", "none, static or adjugate (multiloop, eotf, optimal)."),
        ("order", "1 or 2: the number of lags in each loop's simplified model (eotf)."),
        ("gain-margin", "As a ratio (pi-lead)."),
        ("phase-margin", "In degrees (pi-lead)."),
        ("lambda-load", "As --lambda, for the response to loads (two-dof)."),
        ("pade", "U/V, as 2/1: use Pade approximations with these degrees above and below the line (two-dof)."),
        ("noise-gain", "The most that measurement noise may be amplified on its way to the actuators (optimal)."),
    ];

    public IReadOnlyList<string> Examples =>
    [
        "mimo design config/models/wood-berry.yaml --method eotf --form pid --lambda 2.2,2.87 --out controller.yaml",
        "mimo design config/models/wood-berry.yaml --method optimal --gamma 0.47 --step xD=1@0 --step xB=1@80 --until 160",
        "mimo design model.yaml --method optimal --peak-sensitivity 1.6 --config plant.yaml --noise 0.02",
    ];

    public Command Define(Terminal terminal)
    {
        var modelFile = StudyFlags.ModelArgument();
        var method = new Option<string>("--method") { Description = $"One of {string.Join(", ", Designer.MethodNames)}.", Required = true };
        var flags = MethodFlags.ToDictionary(own => own.Flag, own => new Option<string>("--" + own.Flag) { Description = own.Description });
        var perChannel = new Option<bool>("--per-channel") { Description = "Tune each loop at its own speed (pi-lead)." };
        var load = new Option<bool>("--load") { Description = "Without --step, take the IAE of a unit load on each actuator in turn." };
        var file = new Option<string>("--out") { Description = "Write the controller to this file." };
        var study = new StudyFlags();
        var plant = new PlantFlags();
        var output = new ResultOutput(terminal);
        var command = new Command("design", "Design a controller from a model, and prove it stable with exact dead times.")
        {
            modelFile, method,
        };
        Array.ForEach<Option>([.. flags.Values, perChannel, load, file], command.Add);
        study.AddTo(command);
        plant.AddTo(command);
        output.AddTo(command);
        command.SetAction(parsed =>
        {
            var (path, target) = (parsed.GetRequiredValue(modelFile), parsed.GetValue(file));
            var (model, conditions) = plant.Read(parsed, ModelFile.Read(path), study.Scan(parsed));
            OutputFiles.Require([target], path, plant.ConfigurationPath(parsed));
            output.Prepare(parsed, path, target, plant.ConfigurationPath(parsed));

            // Bad steps are refused before the search, which may take seconds.
            _ = study.Scenario(parsed, model);
            var common = new DesignOptions(parsed.GetRequiredValue(method))
            {
                PerChannel = parsed.GetValue(perChannel),
                Scan = conditions?.Scan ?? study.Scan(parsed),
                Steps = study.Steps(parsed, model),
                Until = study.Until(parsed, model),
                Load = parsed.GetValue(load),
            };
            var options = flags.Aggregate(
                common, (given, flag) => parsed.GetValue(flag.Value) is { } text ? DesignFlags.With(given, flag.Key, text) : given);

            var design = Designer.Design(model, options, conditions);
            if (conditions is not null)
            {
                design = StepTrial.For(model, common, conditions, [design.Controller]).Simulate(design).Design;
            }

            if (target is not null)
            {
                ControllerFile.Write(target, design.Controller, $"Designed by {options.Method} for {Path.GetFileName(path)}.");
                terminal.Error.WriteLine($"Wrote {target}.");
            }

            var scenario = study.Scenario(parsed, new FeedbackLoop(model, design.Controller, options.Scan), options.Load);
            var result = ControllerStudy.Of(model, design.Controller, scenario, options.Scan);
            Section[] sections =
            [
                ControllerReport.Settings(model, design.Controller) with { Notes = design.Notes },
                .. new ControllerReport(result).Sections(),
            ];
            output.Warn(parsed, design.Notes);
            output.Write(
                parsed, sections, Page, ResultKeys.Summary(result), ResultKeys.Details(result), ResultKeys.Of(model), new { design.Notes });

            HtmlPage Page()
            {
                var page = new HtmlPage($"Design for {Path.GetFileName(path)}").Add(sections);
                new ControllerPlots(result).AddTo(page);
                return page.Heading("Controller file").Code(ControllerFile.ToText(design.Controller));
            }
        });
        return command;
    }
}

using System.CommandLine;
using MimoRuntime.Cli.Designing;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Design.Reports;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Station;
using MimoRuntime.Tuning;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class LambdaCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo lambda plant.yaml column.xD 4", "mimo lambda plant.yaml column.xB 90s"];

    public Command Define(Terminal terminal)
    {
        var (config, json) = (Terminal.ConfigArgument(), Terminal.JsonOption());
        var target = new Argument<string>("PLANT.NAME") { Description = "The loop, by its measurement or its actuator." };
        var value = new Argument<string>("LAMBDA")
        {
            Description = "Larger is slower and safer. In the model's time unit, unless it has its own.",
        };
        var command = new Command("lambda", "Make one loop of a running plant faster or slower, without a bump.")
        {
            config, target, value, json,
        };
        command.SetAction(parsed =>
        {
            var settings = RunningConfiguration.Read(parsed.GetRequiredValue(config), terminal);
            var (plantName, name) = RunningPlant.Split(parsed.GetRequiredValue(target));
            var plant = settings.PlantNamed(plantName);
            var loop = RunningPlant.LoopOf(plant, name);
            var text = parsed.GetRequiredValue(value);
            if (Durations.Parse(text, TimeUnit.Second) == TimeSpan.Zero)
            {
                throw new BadInputException("Lambda must be a time above zero.");
            }

            using var runtime = RuntimeClient.Connect(settings);
            var (applied, design) = LambdaChange.Apply(
                settings, runtime, plant.Name, loop, unit => unit.Count(Durations.Parse(text, unit)), RunningPlant.Actor);
            var plan = applied.Plan;
            if (parsed.GetValue(json))
            {
                terminal.Json(ControllerSummary.Of(plan.Model!, design.Controller, plant.Period(settings.Scan)));
                return;
            }

            var margins = design.Analysis.Margins[loop];
            var outcome = $"Applied. Gamma is {Figure.Of(design.Analysis.Gamma, 3)}, and {plant.Measurements[loop].Name} has margins of "
                + $"{Figure.Of(margins.Gain, 3)} and {Figure.Of(margins.Phase, 3)} degrees. "
                + $"To undo it: {settings.CommandLine("rollback", plant.Name)}";
            string[] notes = [.. design.Notes.Union(applied.Warnings), outcome];
            ResultOutput.Print(terminal, [ControllerReport.Settings(plan.Model!, design.Controller) with { Notes = notes }]);
        });
        return command;
    }
}

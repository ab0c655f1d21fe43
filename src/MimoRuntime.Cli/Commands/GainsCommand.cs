using System.CommandLine;
using MimoRuntime.Cli.Designing;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Tuning;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class GainsCommand : ICommandDefinition
{
    private readonly Argument<string> config = Terminal.ConfigArgument();
    private readonly Argument<string> target = new("PLANT.NAME")
    {
        Description = "The loop, by its measurement or its actuator. With PLANT alone, give one value for each loop, as 2,0.5.",
    };

    private readonly Option<string> kc = new("--kc") { Description = "The gain, in actuator units for each measurement unit." };
    private readonly Option<string> ti = new("--ti") { Description = "The integral time with its unit, such as 120s, or off." };
    private readonly Option<string> td = new("--td") { Description = "The derivative time with its unit, such as 5s, or off." };
    private readonly Option<string> faster = new("--faster") { Description = "In place of gains: this many times as fast, such as 1.3." };
    private readonly Option<string> slower = new("--slower") { Description = "In place of gains: this many times as slow." };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Show what the change would do, and apply nothing." };
    private readonly Option<bool> json = Terminal.JsonOption();

    public IReadOnlyList<string> Examples =>
    [
        "mimo gains plant.yaml column",
        "mimo gains plant.yaml column.xD --kc 2 --ti 120s --dry-run",
        "mimo gains plant.yaml column --slower 1.5",
    ];

    public Command Define(Terminal terminal)
    {
        var command = new Command("gains", "Show or change a running plant's gains, without a bump.")
        {
            config, target, kc, ti, td, faster, slower, dryRun, json,
        };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static double Time(Option flag, string text, TimeUnit unit) =>
        text.Trim() is "off" or "0" ? 0 : unit.Count(FlagValue.Read(flag, () => Durations.Parse(text)));

    private void Run(ParseResult parsed, Terminal terminal)
    {
        var settings = RunningConfiguration.Read(parsed.GetRequiredValue(config), terminal);
        var (plantName, name) = RunningPlant.Split(parsed.GetRequiredValue(target));
        var plant = settings.PlantNamed(plantName);
        int? loop = name is null ? null : RunningPlant.LoopOf(plant, name);
        using var runtime = RuntimeClient.Connect(settings);
        var gate = new ControllerGate(settings, plant.Name, runtime);
        var review = gate.Review();
        var changed = Changed(parsed, review, loop);
        var shown = changed is null ? review.Current() : review.Preview("new", changed, []);
        var applies = changed is not null && !parsed.GetValue(dryRun);
        if (applies)
        {
            if (runtime.Status().Plants[plant.Name].Test is { Running: true })
            {
                throw new JobFailedException($"{plant.Name} is being tuned. Wait for that, or abort it.");
            }

            gate.Apply(changed!, RunningPlant.Actor);
        }

        if (parsed.GetValue(json))
        {
            terminal.Json(GainsOutput.Keys(shown, applies));
            shown?.Notes.ToList().ForEach(terminal.Error.WriteLine);
            return;
        }

        ResultOutput.Print(terminal, GainsOutput.Sections(settings, plant, shown));
        if (changed is not null)
        {
            var undo = review.Running is null
                ? $"To close the loops: {settings.CommandLine("mode", $"{plant.Name} auto")}"
                : $"To undo it: {settings.CommandLine("rollback", plant.Name)}";
            terminal.Out.WriteLine();
            terminal.Out.WriteLine(applies ? $"Applied, on probation. Modes stay as they are. {undo}" : "Nothing was applied.");
        }
    }

    /// <summary>Null if the command only shows the gains.</summary>
    private Controller? Changed(ParseResult parsed, PlantReview review, int? loop)
    {
        var typed = new[] { kc, ti, td }.Any(flag => parsed.GetValue(flag) is not null);
        var speeds = new[] { faster, slower }.Where(flag => parsed.GetValue(flag) is not null).ToList();
        if (speeds.Count + (typed ? 1 : 0) > 1)
        {
            throw new BadInputException("Give gains, --faster or --slower, but only one of them.");
        }

        if (speeds is not [var speed])
        {
            return typed ? WithGains(parsed, review, loop) : null;
        }

        var factor = DesignFlags.Number(speed.Name.TrimStart('-'), parsed.GetRequiredValue(speed)) is >= 1 and var given
            ? given
            : throw new BadInputException($"{speed.Name} takes a factor of 1 or more, such as 1.3.");
        var running = review.Running ?? throw new JobFailedException($"{review.Plant.Name} has no controller. Tune it, or give it --kc.");
        return SpeedChange.Of(review.Model, running, speed == faster ? factor : 1 / factor, review.Conditions.Scan, loop);
    }

    private DiagonalController WithGains(ParseResult parsed, PlantReview review, int? loop)
    {
        var plant = review.Plant;
        var controller = review.Running ?? HandTuning.Blank(plant.Size);
        double? Value(Option<string> flag, int place)
        {
            if (parsed.GetValue(flag)?.Split(',') is not { } texts)
            {
                return null;
            }

            if (texts.Length != (loop is null ? plant.Size : 1))
            {
                throw new BadInputException(loop is null && plant.Size > 1
                    ? $"{flag.Name}: {plant.Name} has {plant.Size} loops. Give a value for each, or name one, as in "
                        + $"{plant.Name}.{plant.Measurements[0].Name}."
                    : $"{flag.Name}: one loop takes one value. Write a number with a point, such as 2.5.");
            }

            return flag == kc ? DesignFlags.Number("kc", texts[place]) : Time(flag, texts[place], controller.TimeUnit);
        }

        GainChange Change(int place) => new(Value(kc, place), Value(ti, place), Value(td, place));
        GainChange?[] changes = [.. plant.Measurements.Select((_, i) => loop is null ? Change(i) : loop == i ? Change(0) : null)];
        return HandTuning.With(controller, changes, [.. plant.Measurements.Select(measurement => measurement.Name)]);
    }
}

using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Models;

namespace MimoRuntime.Cli.Designing;

/// <summary>The flags that say how a controller is checked and simulated: the scan and the steps.</summary>
internal sealed class StudyFlags
{
    private readonly Option<string> scan = new("--scan")
    {
        Description = "Check the loop as sampled at this scan, such as 1s; by default in continuous time.",
    };
    private readonly Option<string[]> steps = new("--step")
    {
        Description = "NAME=SIZE@TIME: steps an output's setpoint, or puts a load on an input. May be repeated. By default each setpoint "
            + "by 1 in turn, and then, if the plant integrates, a load on each input.",
    };

    private readonly Option<string> until = new("--until") { Description = "When the steps' response ends, in the model's time unit." };

    public static Argument<string> ModelArgument() => new("MODEL") { Description = "The model file." };

    public void AddTo(Command command) => Array.ForEach<Option>([scan, steps, until], command.Add);

    public TimeSpan? Scan(ParseResult parsed) =>
        parsed.GetValue(scan) is { } text ? FlagValue.Read(scan, () => Durations.Parse(text)) : null;

    public IReadOnlyList<StepChange> Steps(ParseResult parsed, PlantModel model) =>
        [.. (parsed.GetValue(steps) ?? []).Select(text => StepChange.Parse(text, model))];

    public double? Until(ParseResult parsed, PlantModel model) =>
        parsed.GetValue(until) is { } text
            ? model.TimeUnit.Count(FlagValue.Read(until, () => Durations.Parse(text, model.TimeUnit)))
            : null;

    public StepScenario Scenario(ParseResult parsed, PlantModel model) =>
        StepScenario.Of(model, Steps(parsed, model), Until(parsed, model));

    /// <summary>The same, with as much time after each step as this loop needs.</summary>
    public StepScenario Scenario(ParseResult parsed, FeedbackLoop loop, bool load = false) =>
        StepScenario.Of(loop.Model, Steps(parsed, loop.Model), Until(parsed, loop.Model), load, StepScenario.SettlingTime(loop));
}

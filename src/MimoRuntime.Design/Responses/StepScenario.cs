using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Steps and the time at which their response ends, in the model's time unit.</summary>
internal sealed record StepScenario(IReadOnlyList<StepChange> Steps, double Until)
{
    /// <summary>
    /// The user's steps, with what is missing filled in: a unit step in each setpoint in turn, or a load on each actuator.
    /// </summary>
    public static StepScenario Of(PlantModel model, IReadOnlyList<StepChange>? steps = null, double? until = null, bool load = false)
    {
        var size = model.Matrix.Rows;
        if (until is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new BadInputException("--until must be a time above zero.");
        }

        if (steps is not { Count: > 0 })
        {
            var spacing = until / size ?? SettlingTime(model);
            return new StepScenario([.. Enumerable.Range(0, size).Select(i => new StepChange(i, 1, i * spacing, load))], size * spacing);
        }

        var end = until ?? steps.Max(step => step.Time) + SettlingTime(model);
        if (!steps.All(step => step.Index >= 0 && step.Index < size && double.IsFinite(step.Size)))
        {
            throw new BadInputException("Each --step must name one of the model's signals, and have a size.");
        }

        if (steps.Select(step => step.Time).Where(time => !(time >= 0 && time < end)).ToArray() is [var outside, ..])
        {
            throw new BadInputException($"The --step at {Figure.Of(outside)} must come from 0 on and before the end, at {Figure.Of(end)}.");
        }

        return new StepScenario(steps, end);
    }

    /// <summary>
    /// A round time in which a tuned loop comes to rest: four times the slowest path's lags, and ten times the longest dead time.
    /// </summary>
    public static double SettlingTime(PlantModel model)
    {
        var time = model.Matrix.Elements.SelectMany(element => element.Terms)
            .Select(term => 10 * term.Delay + 4 * term.Poles().Where(pole => pole.Real != 0).Sum(pole => 1 / Math.Abs(pole.Real)))
            .DefaultIfEmpty().Max();
        var unit = Math.Pow(10, Math.Floor(Math.Log10(time))) / 2;
        return time > 0 ? unit * Math.Ceiling(time / unit) : 10;
    }

    /// <summary>As the command line takes it.</summary>
    public string Describe(PlantModel model) => string.Join(", ", Steps.Select(step =>
        $"{(step.IsLoad ? model.Inputs : model.Outputs)[step.Index]}={Figure.Of(step.Size)}@{Figure.Of(step.Time)}"))
        + $", until {Figure.Of(Until)} {model.TimeUnit.Symbol()}";
}

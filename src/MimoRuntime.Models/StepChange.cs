using System.Globalization;
using System.Text.RegularExpressions;

namespace MimoRuntime.Models;

/// <summary>A step in a measurement's setpoint, or a load step that is added to an actuator.</summary>
/// <param name="Index">The measurement's row in the model, or for a load the actuator's column.</param>
/// <param name="Size">By how much the signal changes, in engineering units.</param>
/// <param name="Time">When, in the model's time unit.</param>
/// <param name="IsLoad">Whether it is a load.</param>
public sealed partial record StepChange(int Index, double Size, double Time, bool IsLoad = false)
{
    /// <summary>
    /// Reads <c>NAME=SIZE@TIME</c>, such as <c>xD=1@0</c>. An output's name, or its number from one, steps its setpoint; an input's name
    /// puts a load on it. The time is in the model's unit unless it carries its own (<c>@90s</c>), and zero if left out.
    /// </summary>
    /// <exception cref="BadInputException">The text has another form, or the model has no such name.</exception>
    public static StepChange Parse(string text, PlantModel model)
    {
        var match = Form().Match(text);
        var unit = match.Groups["unit"].Length == 0 ? model.TimeUnit : TimeUnits.Find(match.Groups["unit"].Value);
        if (!match.Success || unit is null || Number(match.Groups["size"].Value) is not { } size
            || (match.Groups["time"].Success ? Number(match.Groups["time"].Value) : 0) is not { } time || time < 0)
        {
            throw new BadInputException(
                $"\"{text}\" is no step. Write NAME=SIZE@TIME with a time of zero or more, such as {model.Outputs[0]}=1@0.");
        }

        var name = match.Groups["name"].Value;
        int output = model.Outputs.ToList().IndexOf(name), input = model.Inputs.ToList().IndexOf(name);
        if (output < 0 && input < 0 && int.TryParse(name, CultureInfo.InvariantCulture, out var number) && number <= model.Outputs.Count)
        {
            output = number - 1;
        }

        if (output < 0 && input < 0)
        {
            throw new BadInputException(
                $"\"{text}\": the model has no \"{name}\". Step a setpoint ({string.Join(", ", model.Outputs)}) "
                + $"or put a load on an actuator ({string.Join(", ", model.Inputs)}).");
        }

        var scale = unit.Value.Seconds() / model.TimeUnit.Seconds();
        return new StepChange(output < 0 ? input : output, size, time * scale, IsLoad: output < 0);
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    [GeneratedRegex(@"^\s*(?<name>[^=]+?)\s*=(?<size>[^@]+)(@(?<time>.*[\d.])\s*(?<unit>[a-zA-Z]*))?\s*$")]
    private static partial Regex Form();
}

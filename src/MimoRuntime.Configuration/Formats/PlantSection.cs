using System.Text.Json.Nodes;
using MimoRuntime.Configuration.Schema;
using MimoRuntime.Configuration.Yaml;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration;

/// <summary>An entry under <c>plants</c>, with its measurements and actuators.</summary>
internal static class PlantSection
{
    private static readonly Shape<double?> Safe = new(
        "hold, or a number",
        () => new() { ["anyOf"] = new JsonArray(Values.Number.Schema(), new JsonObject { ["const"] = "hold" }) },
        node => node.Text?.ToLowerInvariant() switch
        {
            "hold" => null,
            null or [>= 'a' and <= 'z', ..] => throw node.Mismatch("hold, or a number"),
            _ => Values.Number.Read(node),
        });

    private static readonly Shape<MeasurementSettings> Measurement =
        new Section<MeasurementSettings>("measurement", () => new() { Name = "", Range = default, Setpoint = 0 })
        .Optional("unit", Values.Text, m => m.Unit, "The engineering unit, for display.")
        .Required("range", Values.Interval, m => m.Range, "The measuring range. Setpoints must lie in it.")
        .Required("setpoint", Values.Number, m => m.Setpoint, "The setpoint on a cold start, and the model's operating point.")
        .Optional("limits", Values.Interval, m => m.Limits, "A tuning test ends if the measurement leaves these.", "the range")
        .Optional("ramp", Values.PositiveRate, m => m.RampPerSecond, "The setpoint's greatest speed.", "a step")
        .Optional("filter", Values.Duration, m => m.Filter, "The lag of the input filter.")
        .Optional("stale-after", Values.PositiveDuration, m => m.StaleAfter,
            "How old the last reading may grow before it is bad.", "3 scans plus the timeout")
        .Optional("frozen-after", Values.PositiveDuration, m => m.FrozenAfter, "How long it may stay exactly the same before it is bad.")
        .Optional("alarm-high", Values.Number, m => m.AlarmHigh, "An alarm is raised above this.")
        .Optional("alarm-low", Values.Number, m => m.AlarmLow, "An alarm is raised below this.")
        .Optional("alarm-deadband", Values.NotNegative, m => m.AlarmDeadband,
            "How far it must come back to clear an alarm.", "1 % of the range")
        .Required("io", TagSection.Input, m => m.Io, "Where it is read.")
        .AsShape().Check(CheckMeasurement);

    private static readonly Shape<ActuatorSettings> Actuator =
        new Section<ActuatorSettings>("actuator", () => new() { Name = "", Range = default, Nominal = 0 })
        .Optional("unit", Values.Text, a => a.Unit, "The engineering unit, for display.")
        .Required("range", Values.Interval, a => a.Range, "The output limits.")
        .Required("nominal", Values.Number, a => a.Nominal, "The value at the operating point.")
        .Optional("test-step", Values.Positive, a => a.TestStep, "The most that a tuning test may move it.", "5 % of the range")
        .Optional("safe", Safe, a => a.Safe, "Where it goes on a lasting fault, an interlock or a stop.", "`hold`")
        .Optional("safe-at-once", Values.Flag, a => a.SafeAtOnce,
            "Goes to `safe` in one step, ignoring `rate`, as it always does on a stop.")
        .Optional("rate", Values.PositiveRate, a => a.RatePerSecond, "Its greatest speed.", "no limit")
        .Optional("saturation-alarm-after", Values.PositiveDuration, a => a.SaturationAlarmAfter,
            "How long it may rest on a limit in auto before an alarm.")
        .Required("io", TagSection.Output, a => a.Io, "Where it is written, in every scan.")
        .AsShape().Check(CheckActuator);

    private static readonly Shape<InterlockSettings> Interlock = new Section<InterlockSettings>("interlock", () => new(null!))
        .Required("io", TagSection.Input, i => i.Io, "The input; any value but zero counts as true.")
        .Optional("trips-when", Values.Flag, i => i.TripsWhen, "The state that trips. An input that cannot be read trips as well.")
        .AsShape();

    public static Shape<PlantSettings> Shape { get; } =
        new Section<PlantSettings>("plant", () => new() { Name = "", Measurements = [], Actuators = [] })
        .Optional("model", Values.File(ModelFile.Read), p => p.Model,
            "A model file. Controllers are checked against it; tuning needs none.")
        .Optional("controller", Values.File(ControllerFile.Read), p => p.Controller, "A controller file, used until another is applied.")
        .Optional("start", Values.Choice<Mode>(), p => p.Start, "The mode on a cold start.")
        .Optional("hold-for", Values.Duration, p => p.HoldFor,
            "How long a loop holds on a bad measurement before it goes to manual and `safe`.", "30 scans, at least 60 s")
        .Optional("resume", Values.Choice<Resume>(), p => p.Resume,
            "When auto returns by itself; `after-hold` means after a short loss, but not from `safe`.")
        .Optional("interlock", Interlock, p => p.Interlock, "An input that forces safe outputs.")
        .Required("measurements", Measurement.ByName("measurements by name", (m, name) => m with { Name = name }, 1, Limits.PlantSize),
            p => p.Measurements, "Loop i pairs the i-th measurement with the i-th actuator.")
        .Required("actuators", Actuator.ByName("actuators by name", (a, name) => a with { Name = name }, 1, Limits.PlantSize),
            p => p.Actuators, "As many as there are measurements.")
        .AsShape().Select(Finish);

    private static PlantSettings Finish(PlantSettings plant, Node node)
    {
        node["actuators"].Require(
            plant.Actuators.Count == plant.Size,
            $"there are {plant.Actuators.Count} actuator(s) for {plant.Size} measurement(s). Give each measurement one actuator.");
        foreach (var name in plant.Actuators.Select(actuator => actuator.Name))
        {
            node["actuators"][name].Require(
                !node["measurements"].Has(name), $"\"{name}\" is also a measurement of this plant. Rename one.");
        }

        node["controller"].Require(
            plant.Controller is null || plant.Controller.Size == plant.Size,
            $"the controller has {plant.Controller?.Size} loop(s), but the plant has {plant.Size}. Give one of the plant's size.");
        return plant with { Model = node["model"].Locate(() => plant.Model?.MatchedTo(plant)) };
    }

    private static void CheckMeasurement(MeasurementSettings measurement, Node node)
    {
        RequireInside(measurement.Range, measurement.Setpoint, node["setpoint"]);
        RequireInside(measurement.Range, measurement.Limits?.Low, node["limits"]);
        RequireInside(measurement.Range, measurement.Limits?.High, node["limits"]);
        RequireInside(measurement.Range, measurement.AlarmHigh, node["alarm-high"]);
        RequireInside(measurement.Range, measurement.AlarmLow, node["alarm-low"]);
        node["alarm-low"].Require(
            !(measurement.AlarmLow >= measurement.AlarmHigh), "\"alarm-low\" is not below \"alarm-high\". Swap them.");
    }

    private static void CheckActuator(ActuatorSettings actuator, Node node)
    {
        RequireInside(actuator.Range, actuator.Nominal, node["nominal"]);
        RequireInside(actuator.Range, actuator.Safe, node["safe"]);
        node["test-step"].Require(
            actuator.TestStepOrDefault <= actuator.Range.Span,
            $"a \"test-step\" of {actuator.TestStep} is more than the whole range. Give it in engineering units, not in per cent.");
        var (tag, capacity) = (actuator.Io!, TagSection.Capacity(actuator.Io!.Type));
        var fits = capacity.Contains(actuator.Range.Low) && capacity.Contains(actuator.Range.High);
        node["io"].Require(
            tag.Raw is not null || tag.Type == TagType.Bit || fits,
            $"the range does not fit {TagSection.Spell(tag.Type)}, which holds {capacity.Low} to {capacity.High}. Add a \"raw\" span.");
    }

    private static void RequireInside(Interval range, double? value, Node node) => node.Require(
        value is null || range.Contains(value.Value),
        $"{value} in \"{node.Key}\" lies outside the range [{range.Low}, {range.High}]. Correct one or the other.");
}

using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Engine.Field;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning;

/// <summary>What can be known of a configuration that has been read, without touching a device.</summary>
/// <param name="Stable">True if some configured controller was checked on a model (an unstable one throws); null if none could be.</param>
/// <param name="Findings">A sentence per plant and per device.</param>
/// <param name="Warnings">What will run, but is probably not meant.</param>
internal sealed record ConfigurationCheck(bool? Stable, IReadOnlyList<string> Findings, IReadOnlyList<string> Warnings)
{
    /// <exception cref="BadInputException">A model's steady-state gain is singular.</exception>
    /// <exception cref="JobFailedException">A controller is unstable on its model.</exception>
    public static ConfigurationCheck Of(RuntimeSettings settings)
    {
        var plans = new Dictionary<string, ControllerPlan>();
        List<string> findings = [], warnings = [];
        foreach (var plant in settings.Plants)
        {
            ControllerCheck.RequireRegularGain(plant.Model, $"{settings.FilePath}: plant {plant.Name}");
            findings.Add($"Plant {plant.Name}: {Figure.Count(plant.Size, "loop")}; " + plant switch
            {
                { Controller: null } =>
                    "the file names no controller. Unless one has been applied, it runs in manual until it is tuned.",
                { Model: null } => "its controller cannot be checked without a model.",
                _ => "its controller is stable on its model at this scan.",
            });
            warnings.AddRange(StepsBelowOneCount(plant));
            if (plant is { Controller: { } controller, MeasuredModel: { } model }
                && ControllerStore.Identity(controller, model) + plant.Every is var key)
            {
                var plan = plans[key] = plans.GetValueOrDefault(key) ?? Plan(settings, plant);
                warnings.AddRange(plan.Fragile ? [$"Plant {plant.Name}: its controller {ControllerPlan.FragileWarning}"] : []);
                warnings.AddRange(LoopsThatOthersNeed(plant, plan));
            }
        }

        var field = new FieldReport(settings);
        return new ConfigurationCheck(plans.Count > 0 ? true : null, [.. findings, .. field.Findings], [.. warnings, .. field.Warnings]);
    }

    private static ControllerPlan Plan(RuntimeSettings settings, PlantSettings plant)
    {
        try
        {
            return ControllerCheck.Plan(plant.Controller!, plant.MeasuredModel, plant.Period(settings.Scan));
        }
        catch (JobFailedException error)
        {
            throw new JobFailedException($"{settings.FilePath}: plant {plant.Name}: {error.Message}", error);
        }
    }

    private static IEnumerable<string> StepsBelowOneCount(PlantSettings plant) =>
        from actuator in plant.Actuators
        where actuator.Io is { IsFloat: false, IsSwitch: false } io
            && actuator.TestStepOrDefault < (io.Raw is { } raw ? actuator.Range.Span / Math.Abs(raw.Span) : 1)
        select $"Plant {plant.Name}: the test step of {actuator.Name} is less than one count on the wire, so it cannot be tuned.";

    private static IEnumerable<string> LoopsThatOthersNeed(PlantSettings plant, ControllerPlan plan) =>
        from loop in Enumerable.Range(0, plant.Size)
        where plant.Size > 1 && plan.Detuning?[LoopSubset.All(plant.Size) & ~(1 << loop)] == 0
        select $"Plant {plant.Name}: while {plant.Measurements[loop].Name} is in manual or bad, the other loops cannot run, and will hold.";
}

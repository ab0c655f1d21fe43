using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>Joins plants and signals as the configuration says, before the scan starts.</summary>
internal static class StrategyBuilder
{
    public static void Connect(ScanContext context, PlantScan[] plants, SignalChannel[] signals)
    {
        var strategy = context.Strategy;
        Loop At(LoopAddress address) => plants[address.Plant].Loops[address.Loop];

        foreach (var (name, address) in strategy.Actuators)
        {
            var loop = At(address);
            loop.Actuator.Destination = DestinationOf(context, name, address, At);
            if (loop.Settings.SetpointFrom is { } expression)
            {
                loop.Source = context.Bind(expression, address.Plant);
            }
        }

        foreach (var parts in strategy.Order.GroupBy(strategy.GroupOf))
        {
            context.Groups[parts.Key].SetSteps(parts.Select(part => StepOf(strategy.Parts[part], plants, signals)));
        }
    }

    private static Destination DestinationOf(ScanContext context, string name, LoopAddress address, Func<LoopAddress, Loop> at)
    {
        var settings = at(address).Actuator.Settings;
        switch (settings.Kind)
        {
            case ActuatorKind.Wired:
                return new TagDestination(context, context.Settings.Plants[address.Plant].Name, settings);
            case ActuatorKind.MotorValve:
                return new MotorValve(context, name, settings);
            case ActuatorKind.Cascade:
                var inner = at(context.Strategy.Measurements[settings.Drives!]);
                var times = settings.Times is null ? null : context.Bind(settings.Times, address.Plant);
                var cascade = new CascadeDestination(inner, times, settings.Range);
                inner.Source = cascade;
                return cascade;
            case ActuatorKind.Override:
                var target = at(context.Strategy.Actuators[settings.Override!.Actuator]);
                var competitor = new OverrideDestination(name, at(address), target, settings.Override.Select);
                target.Actuator.AddOverride(competitor);
                return competitor;
            default:
                return new Destination();
        }
    }

    private static ScanStep StepOf(StrategyPart part, PlantScan[] plants, SignalChannel[] signals) => part.Kind switch
    {
        PartKind.Plant => plants[part.Plant],
        PartKind.Measurement => plants[part.Plant].Loops[part.Index].Measurement,
        PartKind.Load => plants[part.Plant].Loads[part.Index],
        _ => signals[part.Index],
    };
}

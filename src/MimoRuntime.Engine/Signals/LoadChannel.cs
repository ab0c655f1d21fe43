using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>A plant's measured load. It has no alarms of its own, since the signals behind it have theirs. Scan thread only.</summary>
internal sealed class LoadChannel : ScanStep
{
    private readonly LoadSettings settings;
    private readonly ScanExpression expression;
    private readonly Signal signal;

    public LoadChannel(ScanContext context, PlantSettings plant, LoadSettings settings)
    {
        var name = $"{plant.Name}.{settings.Name}";
        this.settings = settings;
        expression = context.Bind(settings.Value, context.Strategy.PartOf(name));
        signal = context.Signals[name];
    }

    /// <summary>NaN while it is bad.</summary>
    public double Value => signal.Value;

    public Quality Quality => signal.Quality;

    public double Age => signal.Age;

    /// <summary>From its nominal value; NaN while it is bad.</summary>
    public double Deviation => signal.Value - settings.Nominal;

    public override void Compute(double elapsed)
    {
        var value = expression.Evaluate(out var quality);
        signal.Set(value, quality);
        signal.Age = quality == Quality.Bad ? signal.Age + elapsed : 0;
    }

    public void Transfer(StateVisitor state) => expression.Transfer(state, settings.Name);
}

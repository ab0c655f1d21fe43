namespace MimoRuntime.Engine;

/// <summary>A plant's interlock input. It trips in the configured state, and also when it cannot be read. Scan thread only.</summary>
internal sealed class Interlock(PlantContext context)
{
    private readonly bool tripsWhen = context.Settings.Interlock?.TripsWhen ?? true;
    private readonly double staleAfter = context.StaleAfter(context.Settings.Interlock?.Io);
    private readonly Alarm alarm = context.NewAlarm(null, AlarmKind.Interlock, "");
    private double age;
    private bool asserted;

    /// <summary>False until the input has been read once.</summary>
    public bool Known { get; private set; }

    public bool Tripped => alarm.Active;

    /// <param name="reading">The input.</param>
    /// <param name="elapsed">Seconds since the last scan, or zero while the plant has no outputs that a trip could protect.</param>
    public void Update(ref Reading reading, double elapsed)
    {
        age += elapsed;
        if (reading.Fresh && reading.Quality != Quality.Bad)
        {
            (asserted, age, Known) = (reading.Value != 0 == tripsWhen, 0, true);
        }

        reading.Fresh = false;
        alarm.Detail = asserted ? "is held at its safe outputs by its interlock."
            : age > staleAfter ? "is held at its safe outputs, because its interlock input cannot be read."
            : alarm.Detail;
        alarm.Set(asserted || age > staleAfter);
    }
}

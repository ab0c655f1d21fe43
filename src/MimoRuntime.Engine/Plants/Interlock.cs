using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>A plant's interlock. It trips in the configured state, and also when it cannot be read. Scan thread only.</summary>
internal sealed class Interlock(InterlockSettings settings, ValueSource source, Alarm alarm)
{
    private double age;
    private bool asserted;
    private bool known;

    /// <summary>False until it has been read once, or has tripped for want of that.</summary>
    public bool Known => known || Tripped;

    public bool Tripped => alarm.Active;

    /// <param name="elapsed">Seconds since the last scan, or zero while the plant has no outputs that a trip could protect.</param>
    public void Update(double elapsed)
    {
        age += elapsed;
        if (source.TryRead(out var value, out var quality) && quality != Quality.Bad)
        {
            asserted = value != 0 == settings.TripsWhen;
            age = 0;
            known = true;
        }

        // Neither text says that the outputs are safe: only their devices can confirm that.
        alarm.Set(
            asserted || age > source.StaleAfter,
            asserted
                ? "is tripped by its interlock. Its outputs go to their safe values."
                : "is tripped, because its interlock input cannot be read. Its outputs go to their safe values.");
    }

    public void Transfer(StateVisitor state)
    {
        source.Transfer(state);
        if (state.Takes(Freshness.Unbroken))
        {
            state.Keep("age", ref age);
            state.Keep("asserted", ref asserted);
            state.Keep("known", ref known);
        }
    }
}

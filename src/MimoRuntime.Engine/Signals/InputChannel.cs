using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>The value, quality, age and alarms of one measurement or signal. Scan thread only.</summary>
internal sealed class InputChannel : ScanStep
{
    // One period's age is normal for a device that answers after the scan has stopped waiting.
    private const double PeriodsUntilUncertain = 1.5;

    // The first connection may take so many seconds more, which is no fault.
    private const double SecondsToConnect = 1;

    private readonly ValueSource source;
    private readonly Signal signal;
    private readonly Interval range;
    private readonly Interval plausible;
    private readonly double? staleAfter;
    private readonly double frozenAfter;
    private readonly double filterRate;
    private readonly Alarm badAlarm;
    private double lastReading = double.NaN;
    private double unchangedFor;
    private Quality readQuality;
    private bool wasLost;

    public InputChannel(ValueSettings settings, ValueSource source, Signal signal, AlarmList alarms, double scanSeconds)
    {
        this.source = source;
        this.signal = signal;
        range = settings.Range;

        plausible = source.IsTag ? range.Plausible() : SignalSettings.NoRange;
        staleAfter = settings.StaleAfter?.TotalSeconds;
        frozenAfter = settings.FrozenAfter?.TotalSeconds ?? double.PositiveInfinity;
        filterRate = settings.Filter > TimeSpan.Zero ? 1 - Math.Exp(-scanSeconds / settings.Filter.TotalSeconds) : 1;
        Alarms = new ValueAlarms(settings, alarms);
        badAlarm = alarms.Add(settings.Name, AlarmKind.BadQuality, "", settings.AlarmPriority.BadQuality);
    }

    public ValueAlarms Alarms { get; }

    /// <summary>NaN while the quality is bad, so that it cannot pass for a number.</summary>
    public double Value { get; private set; } = double.NaN;

    public Quality Quality { get; private set; }

    /// <summary>Seconds since the last usable reading.</summary>
    public double Age => signal.Age;

    /// <summary>Whether it has ever gone bad, as opposed to not having arrived yet.</summary>
    public bool WasLost => wasLost;

    private double StaleAfter => staleAfter ?? source.StaleAfter;

    public override void Compute(double elapsed)
    {
        ref var age = ref signal.Age;
        age += elapsed;
        unchangedFor += elapsed;
        if (source.TryRead(out var reading, out var quality))
        {
            readQuality = plausible.Contains(reading) ? quality : Quality.Bad;
            if (readQuality != Quality.Bad)
            {
                unchangedFor = reading == lastReading ? unchangedFor : 0;
                lastReading = reading;
                age = 0;
            }
        }

        if (readQuality == Quality.Bad || (age > 0 && age > StaleAfter) || unchangedFor > frozenAfter)
        {
            GoBad();
            return;
        }

        var isOld = age > 0 && age > PeriodsUntilUncertain * Math.Max(elapsed, source.Period);
        var value = filterRate == 1 || double.IsNaN(Value) ? lastReading : Value + filterRate * (lastReading - Value);
        Publish(value, isOld || !range.Contains(lastReading) ? Quality.Uncertain : readQuality);
        badAlarm.Set(false);
        Alarms.CheckLimits(value, elapsed);
    }

    public void Transfer(StateVisitor state)
    {
        source.Transfer(state);

        // After a real stop the last reading is history, and the first new one starts the filter.
        if (!state.Takes(Freshness.Unbroken))
        {
            return;
        }

        var value = Value;
        var quality = Quality;
        state.Keep("value", ref value);
        state.Keep("quality", ref quality);
        state.Keep("age", ref signal.Age);
        state.Keep("reading", ref lastReading);
        state.Keep("readQuality", ref readQuality);
        state.Keep("unchangedFor", ref unchangedFor);
        state.Keep("wasLost", ref wasLost);
        Alarms.Transfer(state);
        if (state.IsLoading)
        {
            Publish(value, quality);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Publish(double value, Quality quality)
    {
        Value = value;
        Quality = quality;
        signal.Set(value, quality);
    }

    private void GoBad()
    {
        Publish(double.NaN, Quality.Bad);
        if (badAlarm.Active || (double.IsNaN(lastReading) && Age <= StaleAfter + SecondsToConnect))
        {
            return;
        }

        if (readQuality == Quality.Bad)
        {
            badAlarm.Detail = source.IsTag ? "is bad: its device gives no valid value." : "is bad: it cannot be computed from its inputs.";
        }
        else
        {
            badAlarm.Detail = Age > StaleAfter ? "is bad: its last reading is too old." : "is bad: its reading has stopped changing.";
        }

        wasLost = true;
        badAlarm.Set(true);
    }
}

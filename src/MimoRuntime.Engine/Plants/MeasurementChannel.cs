using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>One measurement's value, quality, age and alarms. Scan thread only.</summary>
internal sealed class MeasurementChannel
{
    private readonly Interval range;
    private readonly Interval plausible;
    private readonly double staleAfter;
    private readonly double frozenAfter;
    private readonly double filterRate;
    private readonly double high, low, deadband;
    private readonly Alarm highAlarm, lowAlarm, badAlarm;
    private double lastReading = double.NaN;
    private double unchangedFor;
    private Quality readQuality;
    private bool everRead;

    public MeasurementChannel(PlantContext context, MeasurementSettings settings)
    {
        range = settings.Range;

        // No instrument reports a whole span beyond its range; a wrong byte order or a half-written register does.
        plausible = new Interval(range.Low - range.Span, range.High + range.Span);
        staleAfter = settings.StaleAfter?.TotalSeconds ?? context.StaleAfter(settings.Io);
        frozenAfter = settings.FrozenAfter?.TotalSeconds ?? double.PositiveInfinity;
        filterRate = settings.Filter > TimeSpan.Zero ? 1 - Math.Exp(-context.ScanSeconds / settings.Filter.TotalSeconds) : 1;
        (high, low) = (settings.AlarmHigh ?? double.PositiveInfinity, settings.AlarmLow ?? double.NegativeInfinity);
        deadband = settings.AlarmDeadband ?? 0.01 * range.Span;
        highAlarm = context.NewAlarm(settings.Name, AlarmKind.High, settings.AlarmHigh is null ? "" : $"is above {high}.");
        lowAlarm = context.NewAlarm(settings.Name, AlarmKind.Low, settings.AlarmLow is null ? "" : $"is below {low}.");
        badAlarm = context.NewAlarm(settings.Name, AlarmKind.BadQuality, "");
    }

    /// <summary>NaN while the quality is bad, so that it cannot pass for a number.</summary>
    public double Value { get; private set; } = double.NaN;

    public Quality Quality { get; private set; }

    /// <summary>Seconds since the last usable reading.</summary>
    public double Age { get; private set; }

    /// <summary>Whether it has ever gone bad, as opposed to not having arrived yet.</summary>
    public bool WasLost { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(ref Reading reading, double elapsed)
    {
        Age += elapsed;
        unchangedFor += elapsed;
        if (reading.Fresh)
        {
            reading.Fresh = false;
            Take(reading.Value, plausible.Contains(reading.Value) ? reading.Quality : Quality.Bad);
        }

        if (readQuality == Quality.Bad || Age > staleAfter || unchangedFor > frozenAfter)
        {
            GoBad();
            return;
        }

        // One scan's age is normal for a device that answers after the scan has stopped waiting.
        Quality = Age > 1.5 * elapsed || !range.Contains(lastReading) ? Quality.Uncertain : readQuality;
        Value = filterRate == 1 || double.IsNaN(Value) ? lastReading : Value + filterRate * (lastReading - Value);
        badAlarm.Set(false);
        highAlarm.Set(Value > (highAlarm.Active ? high - deadband : high));
        lowAlarm.Set(Value < (lowAlarm.Active ? low + deadband : low));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(double value, Quality quality)
    {
        readQuality = quality;
        if (quality != Quality.Bad)
        {
            unchangedFor = value == lastReading ? unchangedFor : 0;
            (lastReading, Age, everRead) = (value, 0, true);
        }
    }

    private void GoBad()
    {
        (Quality, Value) = (Quality.Bad, double.NaN);

        // The first connection may take a moment, which is no fault.
        if (!badAlarm.Active && (everRead || Age > staleAfter + 1))
        {
            badAlarm.Detail = readQuality == Quality.Bad ? "is bad: its device gives no valid value."
                : Age > staleAfter ? "is bad: its last reading is too old."
                : "is bad: its reading has stopped changing.";
            badAlarm.Set(WasLost = true);
        }
    }
}

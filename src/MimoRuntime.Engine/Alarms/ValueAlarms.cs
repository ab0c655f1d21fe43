using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// The limit and deviation alarms of one measurement or signal. Each exists even where it has no limit, so that one that was raised before
/// the limit was removed can still clear and be acknowledged. Scan thread only.
/// </summary>
internal sealed class ValueAlarms
{
    private const double DeadbandShare = 0.01;

    // Adding up scans must not make a delay last one more of them.
    private const double TimeRounding = 1e-9;

    private readonly double delay;
    private readonly Limit highHigh, high, low, lowLow;
    private readonly Limit? deviation;
    private readonly Limit[] all;

    // The values at which no limit has anything to do. There are none at first, so that the first scan looks at every limit.
    private Interval quiet = new(double.PositiveInfinity, double.NegativeInfinity);
    private double quietDeviation = double.NegativeInfinity;

    public ValueAlarms(ValueSettings settings, AlarmList alarms)
    {
        var priority = settings.AlarmPriority;
        Limit Add(AlarmKind kind, double? limit, double sign, string detail, int? ownPriority, double widestDeadband = double.MaxValue)
        {
            var scale = settings.Range == SignalSettings.NoRange ? Math.Abs(limit ?? 0) : settings.Range.Span;
            var deadband = Math.Min(settings.AlarmDeadband ?? DeadbandShare * scale, widestDeadband);
            var alarm = alarms.Add(settings.Name, kind, limit is null ? "" : detail, ownPriority);
            return new Limit(alarm, sign * limit ?? double.PositiveInfinity, deadband);
        }

        delay = settings.AlarmDelay.TotalSeconds;
        high = Add(AlarmKind.High, settings.AlarmHigh, 1, $"is above {settings.AlarmHigh}.", priority.High);
        low = Add(AlarmKind.Low, settings.AlarmLow, -1, $"is below {settings.AlarmLow}.", priority.Low);
        highHigh = Add(AlarmKind.HighHigh, settings.AlarmHighHigh, 1, $"is very high: above {settings.AlarmHighHigh}.", priority.HighHigh);
        lowLow = Add(AlarmKind.LowLow, settings.AlarmLowLow, -1, $"is very low: below {settings.AlarmLowLow}.", priority.LowLow);
        if (settings is MeasurementSettings { AlarmDeviation: var most })
        {
            // With a deadband as wide as the limit, the alarm could never clear.
            deviation = Add(AlarmKind.Deviation, most, 1, $"is more than {most} from its setpoint.", priority.Deviation, (most ?? 0) / 2);
        }

        all = deviation is null ? [high, low, highHigh, lowLow] : [high, low, highHigh, lowLow, deviation];
    }

    /// <summary>For a usable value. While the value is bad, the alarms and their delays stay as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckLimits(double value, double elapsed)
    {
        if (!quiet.Contains(value))
        {
            CheckEachLimit(value, elapsed);
        }
    }

    /// <param name="error">The distance from the setpoint; zero while no controller is meant to remove it.</param>
    /// <param name="elapsed">Seconds since the last scan.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckDeviation(double error, double elapsed)
    {
        if (!(Math.Abs(error) <= quietDeviation))
        {
            deviation!.Check(Math.Abs(error), elapsed, delay);
            quietDeviation = deviation.QuietUpTo;
        }
    }

    public void Transfer(StateVisitor state)
    {
        var waits = state.Block("alarmDelays", "s", all.Length);
        for (var k = 0; k < waits.Length; k++)
        {
            if (state.IsLoading)
            {
                all[k].PassedFor = waits[k];
            }
            else
            {
                waits[k] = all[k].PassedFor;
            }
        }
    }

    private void CheckEachLimit(double value, double elapsed)
    {
        high.Check(value, elapsed, delay);
        highHigh.Check(value, elapsed, delay);
        low.Check(-value, elapsed, delay);
        lowLow.Check(-value, elapsed, delay);
        quiet = new Interval(-Math.Min(low.QuietUpTo, lowLow.QuietUpTo), Math.Min(high.QuietUpTo, highHigh.QuietUpTo));
    }

    /// <summary>An upper limit. A lower one is an upper limit on the value's negative.</summary>
    private sealed class Limit(Alarm alarm, double limit, double deadband)
    {
        /// <summary>Seconds since the first of the scans in a row that found the limit passed; negative if the last one did not.</summary>
        public double PassedFor { get; set; } = -1;

        /// <summary>Up to this value, <see cref="Check"/> would change nothing.</summary>
        public double QuietUpTo => PassedFor < 0 && !alarm.Active ? limit : double.NegativeInfinity;

        public void Check(double value, double elapsed, double delay)
        {
            if (value > (alarm.Active ? limit - deadband : limit))
            {
                PassedFor = PassedFor < 0 ? 0 : PassedFor + elapsed;
                alarm.Set(alarm.Active || PassedFor + TimeRounding >= delay);
            }
            else
            {
                PassedFor = -1;
                alarm.Set(false);
            }
        }
    }
}

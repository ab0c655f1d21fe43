using System.Runtime.CompilerServices;

namespace MimoRuntime.Engine;

/// <summary>Returns shelved alarms to the list when their time is up. Scan thread only.</summary>
internal sealed class AlarmShelf(Alarm[] alarms)
{
    // The alarms are looked through only outside this span of time. It starts empty, so the first scan finds those that were retained.
    private long quietFromMs;
    private long quietUntilMs;

    /// <param name="alarm">One of its alarms.</param>
    /// <param name="untilUnixMs">The end of the shelving.</param>
    public void Shelve(Alarm alarm, long untilUnixMs)
    {
        alarm.Shelve(untilUnixMs);
        quietUntilMs = quietFromMs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(long nowUnixMs)
    {
        if (nowUnixMs < quietFromMs || nowUnixMs >= quietUntilMs)
        {
            LookThrough(nowUnixMs);
        }
    }

    private void LookThrough(long nowUnixMs)
    {
        quietFromMs = nowUnixMs;
        quietUntilMs = long.MaxValue;
        foreach (var alarm in alarms)
        {
            // A clock that was set back must not hide an alarm for longer than anybody may ask.
            var leftMs = alarm.ShelvedUntilUnixMs - nowUnixMs;
            if (leftMs <= 0 || leftMs > ShelveAlarm.LongestSeconds * 1000)
            {
                alarm.Unshelve();
            }
            else
            {
                quietUntilMs = Math.Min(quietUntilMs, alarm.ShelvedUntilUnixMs);
            }
        }
    }
}

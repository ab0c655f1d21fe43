using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>Acknowledges and shelves alarms on an operator's word, and records it. Not for the scan thread.</summary>
internal sealed class AlarmCommands(ScanCycle cycle, Handover handover, EventLog events, Func<DateTimeOffset> now)
{
    public void Acknowledge(string? id, string actor)
    {
        Alarm[] alarms = [.. (id is null ? cycle.Alarms : [Find(id)]).Where(alarm => !alarm.Acknowledged)];
        InScan(() =>
        {
            foreach (var alarm in alarms)
            {
                alarm.Acknowledge();
            }
        });
        foreach (var alarm in alarms)
        {
            events.Add(EventKind.AlarmAcknowledged, alarm.Plant, alarm.Id, "Acknowledged: " + alarm.Message, actor, now());
        }
    }

    public void Shelve(ShelveAlarm command, string actor)
    {
        command.Check();
        var alarm = Find(command.Alarm);
        var time = TimeSpan.FromSeconds(command.Seconds);
        InScan(() => cycle.Shelf.Shelve(alarm, cycle.Notices.NowUnixMs + (long)time.TotalMilliseconds));
        var reason = string.IsNullOrWhiteSpace(command.Reason) ? "" : $" Reason: {command.Reason.ReplaceLineEndings(" ").Trim()}";
        events.Add(EventKind.AlarmShelved, alarm.Plant, alarm.Id, $"Shelved {alarm.Id} for {Durations.Write(time)}.{reason}", actor, now());
    }

    public void Unshelve(string id, string actor)
    {
        var alarm = Find(id);
        if (alarm.Shelved)
        {
            events.Add(EventKind.AlarmUnshelved, alarm.Plant, alarm.Id, $"Ended the shelving of {alarm.Id}.", actor, now());
            InScan(() => alarm.Unshelve(wasAskedFor: true));
        }
    }

    private Alarm Find(string id) => Array.Find(cycle.Alarms, alarm => alarm.Id == id)
        ?? throw new BadInputException($"There is no alarm \"{id}\". \"mimo status\" lists the alarms.");

    private void InScan(Action change)
    {
        handover(() =>
        {
            change();
            return null;
        });
        events.CollectNotices();
    }
}

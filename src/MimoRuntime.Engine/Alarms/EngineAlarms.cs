using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>The alarms that belong to no plant: devices, overruns and storage.</summary>
internal sealed class EngineAlarms(RuntimeSettings settings, Notices notices)
{
    // A lone overrun is only counted. The alarm needs this many within one window, and clears after a window with none.
    private const int OverrunsForAlarm = 5, WindowScans = 100;

    private readonly Alarm[] devices =
        [.. settings.Devices.Select(device => new Alarm(notices, null, device.Name, AlarmKind.DeviceLost, ""))];

    private readonly Alarm overruns = new(notices, null, "engine", AlarmKind.Overruns, "is skipping scans, because they end too late.");
    private readonly Alarm storage = new(notices, null, "engine", AlarmKind.Storage, "cannot write its retained state. Is the disk full?");
    private readonly Alarm history = new(notices, null, "station", AlarmKind.History, "cannot record history. Is the disk full?");
    private int windowScans;
    private long windowOverruns;

    /// <summary>Set by the thread that writes the state.</summary>
    public bool StorageFailing { get; set; }

    /// <summary>Set on the station's word.</summary>
    public bool HistoryFailing { get; set; }

    public IReadOnlyList<Alarm> All => field ??= [.. devices, overruns, storage, history];

    public void Update(ReadOnlySpan<DeviceImage> images, long skipped)
    {
        for (var i = 0; i < images.Length; i++)
        {
            var lost = images[i].Fault is not (DeviceFault.None or DeviceFault.Connecting);
            if (lost || devices[i].Active)
            {
                var cause = images[i].Trouble ?? "is lost: it does not answer in time.";
                devices[i].Set(lost, cause);
                devices[i].Reword(cause);
            }
        }

        storage.Set(StorageFailing);
        history.Set(HistoryFailing);
        windowOverruns += skipped;
        if (windowOverruns >= OverrunsForAlarm || ++windowScans >= WindowScans)
        {
            overruns.Set(windowOverruns >= OverrunsForAlarm || (overruns.Active && windowOverruns > 0));
            windowScans = 0;
            windowOverruns = 0;
        }
    }
}

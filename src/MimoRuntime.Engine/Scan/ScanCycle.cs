using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// One scan of all plants and signals. It knows no clock and no device: the scan thread and the virtual clock both call <see cref="Run"/>.
/// It does not allocate, lock, log or throw.
/// </summary>
internal sealed class ScanCycle : IPlantLogic
{
    public const string PartsSection = "parts", AlarmsSection = "alarms";

    private readonly IFieldIo io;
    private readonly ScanGroup[] groups;
    private readonly Signal[] signalValues;
    private readonly WiredOutput[] outputs;
    private readonly SampleRings rings;
    private readonly double scanSeconds;
    private WiredTag[] retiring = [];
    private long lastTick = -1;
    private double elapsed;
    private bool stopping;
    private bool holding;

    /// <param name="settings">The configuration.</param>
    /// <param name="io">Its I/O.</param>
    /// <param name="spedUp">Whether plant time runs faster than real time.</param>
    /// <param name="predecessor">On a reload, the scan whose events, statistics and samples it carries on.</param>
    /// <param name="mostSamples">How many samples of each plant it keeps at most.</param>
    public ScanCycle(
        RuntimeSettings settings, IFieldIo io, bool spedUp = false, ScanCycle? predecessor = null, int mostSamples = int.MaxValue)
    {
        this.io = io;
        Settings = settings;
        scanSeconds = settings.Scan.TotalSeconds;
        Statistics = predecessor?.Statistics ?? new ScanStatistics();
        RepeatedWrites = predecessor?.RepeatedWrites ?? new RepeatedWrites();
        rings = new SampleRings(predecessor?.rings, mostSamples);
        Notices = predecessor?.Notices ?? new Notices(1024 + 16 * (settings.Plants.Sum(plant => plant.Size) + settings.Signals.Count));
        var context = new ScanContext(settings, io.Image, Notices);
        groups = context.Groups;
        Table = context.Signals;
        Plants = [.. settings.Plants.Select(
            (plant, number) => new PlantScan(context, number, rings.For(plant, settings.Plants.Count, spedUp)))];
        Signals = [.. settings.Signals.Select(signal => new SignalChannel(context, signal))];
        signalValues = [.. settings.Signals.Select(signal => Table[signal.Name])];
        SignalSamples = rings.For(settings.Signals, spedUp);
        StrategyBuilder.Connect(context, Plants, Signals);
        outputs = [.. context.Outputs];
        EngineAlarms = new EngineAlarms(settings, Notices);
        Alarms = [.. EngineAlarms.All, .. Plants.SelectMany(plant => plant.Alarms), .. Signals.SelectMany(signal => signal.Alarms)];
        Shelf = new AlarmShelf(Alarms);
    }

    public RuntimeSettings Settings { get; }

    public SignalTable Table { get; }

    /// <summary>In the configuration's order.</summary>
    public PlantScan[] Plants { get; }

    /// <summary>In the configuration's order.</summary>
    public SignalChannel[] Signals { get; }

    public SampleRing SignalSamples { get; }

    public Notices Notices { get; }

    public EngineAlarms EngineAlarms { get; }

    public Alarm[] Alarms { get; }

    public AlarmShelf Shelf { get; }

    public DeviceImage[] Devices => io.Image.Devices;

    public ScanStatistics Statistics { get; }

    public RepeatedWrites RepeatedWrites { get; }

    public double PlantSeconds { get; private set; }

    /// <param name="tick">The number of scan periods since the start; it jumps where scans were skipped.</param>
    /// <param name="unixMs">The time of day.</param>
    /// <param name="deadlineNs">When the next scan is due, on the monotonic clock.</param>
    public void Run(long tick, long unixMs, long deadlineNs)
    {
        // Ages and timers count the skipped time. Controllers do not: a gap must not be integrated as one step.
        var skipped = tick - lastTick - 1;
        lastTick = tick;
        elapsed = (skipped + 1) * scanSeconds;
        PlantSeconds = tick * scanSeconds;
        Notices.NowUnixMs = unixMs;
        io.Exchange(tick, deadlineNs, this);
        if (signalValues.Length > 0)
        {
            SignalSamples.Add(PlantSeconds, unixMs, [], signalValues, wasComputed: true);
        }

        EngineAlarms.Update(io.Image.Devices, skipped);
        Shelf.Update(unixMs);
        Statistics.Overruns += skipped;
        Statistics.Count++;
    }

    /// <summary>The last scan before a stop, which sends every actuator to its safe value.</summary>
    /// <param name="deadlineNs">When to stop waiting for the devices, on the monotonic clock.</param>
    /// <param name="hold">
    /// Leaves the actuators where they are instead. Pulses and motors are still switched off, since nothing ends them.
    /// </param>
    public void RunSafe(long deadlineNs, bool hold = false)
    {
        stopping = true;
        holding = hold;
        io.Exchange(++lastTick, deadlineNs, this);
    }

    /// <summary>Between two scans: from now on these outputs get their safe values, whatever their plants want.</summary>
    public void Retire(WiredTag[] tags) => retiring = tags;

    /// <summary>
    /// Between two scans, before the I/O is handed over: notes where each output stands, as if it had just been read back.
    /// </summary>
    public void PrepareHandover()
    {
        foreach (var output in outputs)
        {
            output.NotePosition();
        }
    }

    /// <summary>
    /// Between the predecessor's last scan and this one's first. It does not allocate, once the snapshot has held that scan's state.
    /// </summary>
    public void TakeOver(ScanCycle predecessor, Snapshot snapshot, SnapshotLoader loader)
    {
        predecessor.Save(snapshot);
        Load(loader);
        rings.TakeOver();
        lastTick = predecessor.lastTick;
        PlantSeconds = predecessor.PlantSeconds;
        EngineAlarms.StorageFailing = predecessor.EngineAlarms.StorageFailing;
        EngineAlarms.HistoryFailing = predecessor.EngineAlarms.HistoryFailing;
    }

    /// <summary>
    /// For a scan that hangs, whose safe values another has written: makes the next snapshot say where the actuators are.
    /// </summary>
    public void NoteSafeValuesWritten()
    {
        foreach (var group in groups)
        {
            group.Stop();
        }
    }

    /// <summary>Any thread. Each group is saved as it was between two scans.</summary>
    public void Save(Snapshot snapshot)
    {
        snapshot.Clear();
        snapshot.Enter(PartsSection);
        foreach (var group in groups)
        {
            Save(group, snapshot);
        }

        snapshot.Leave();
        TransferAlarms(snapshot);
    }

    /// <summary>Before the first scan, once the controllers are installed. It does not allocate if the alarms have their ids.</summary>
    public void Load(SnapshotLoader loader)
    {
        if (loader.Enter(PartsSection))
        {
            foreach (var group in groups)
            {
                group.Transfer(loader);
            }

            loader.Leave();
        }

        TransferAlarms(loader);
    }

    void IPlantLogic.Compute(int group)
    {
        if (holding)
        {
            SwitchOff();
        }
        else if (stopping)
        {
            groups[group].Stop();
        }
        else
        {
            groups[group].Compute(elapsed, PlantSeconds);
        }

        foreach (var tag in retiring)
        {
            io.Image.Outputs[tag.Slot].Value = tag.Safe!.Value;
            io.Image.Outputs[tag.Slot].Enabled = true;
        }
    }

    private static void Save(ScanGroup group, Snapshot snapshot)
    {
        var start = snapshot.Mark;
        for (var tries = 0; tries < ChangeCounter.Tries; tries++)
        {
            var mark = group.Changes.Mark();
            group.Transfer(snapshot);
            if (group.Changes.UnchangedSince(mark))
            {
                return;
            }

            snapshot.Rewind(start);
        }

        // The scan is too fast to be caught, or hangs. Modes and setpoints make sense even if they come from different scans.
        snapshot.Freshness = Freshness.Warm;
        group.Transfer(snapshot);
        snapshot.Freshness = Freshness.Unbroken;
    }

    private void SwitchOff()
    {
        var tags = io.Image.Wiring.Outputs;
        for (var slot = 0; slot < tags.Count; slot++)
        {
            if (tags[slot].IsSwitched)
            {
                io.Image.Outputs[slot].Value = tags[slot].Range.Low;
            }
        }
    }

    private void TransferAlarms(StateVisitor state)
    {
        if (state.Takes(Freshness.Undated) && state.Enter(AlarmsSection))
        {
            foreach (var alarm in Alarms)
            {
                alarm.Transfer(state);
            }

            state.Leave();
        }
    }
}

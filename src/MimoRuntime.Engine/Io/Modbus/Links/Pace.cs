namespace MimoRuntime.Engine.Field;

/// <summary>
/// The clock of back-offs and rests. In a sped-up run it is plant time, so that an outage costs as many scans as it would in a real one.
/// Timeouts and pauses belong to the device, and always count in real time.
/// </summary>
internal sealed class Pace(TimeSpan scan, bool spedUp)
{
    public bool IsSpedUp => spedUp;

    public long ScanNs { get; } = scan.Ticks * TimeSpan.NanosecondsPerTick;

    public long Tick { get; set; }

    public long PlantNs => Tick * ScanNs;

    public long At(long monotonicNs) => spedUp ? PlantNs : monotonicNs;
}

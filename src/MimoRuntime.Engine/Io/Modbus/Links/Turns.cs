namespace MimoRuntime.Engine.Field;

/// <summary>
/// Whose turn it is on a connection. Units that answer go round robin. One that does not gets only the time that they leave over,
/// because a gateway serves nobody else while it waits for a dead unit.
/// </summary>
internal sealed class Turns(Device[] devices, Pace pace)
{
    // A connection that is never idle must still find out that a unit is back.
    private const int MostScansPassedOver = 3;

    private const long RestNs = 1_000_000_000;

    private readonly long[] restUntil = new long[devices.Length];
    private int lastAnswering, lastSilent, scansPassedOver;

    public bool AnyAnsweringHasWork => Find(lastAnswering, answers: true, 0) >= 0;

    /// <summary>Whether a silent unit has been passed over for so long that it goes first.</summary>
    public bool SilentIsOverdue => scansPassedOver > MostScansPassedOver;

    public void BeginScan(long nowNs) => scansPassedOver = Find(lastSilent, answers: false, nowNs) >= 0 ? scansPassedOver + 1 : 0;

    public Device? NextAnswering() => Find(lastAnswering, answers: true, 0) is >= 0 and var next ? devices[lastAnswering = next] : null;

    public Device? NextSilent(long nowNs)
    {
        scansPassedOver = 0;
        if (Find(lastSilent, answers: false, nowNs) is not (>= 0 and var next))
        {
            return null;
        }

        // A lost unit that shares its connection is asked only now and then.
        var device = devices[lastSilent = next];
        restUntil[next] = devices.Length > 1 && device.Health.IsLost ? pace.At(nowNs) + device.TimeoutNs + RestNs : 0;
        return device;
    }

    private int Find(int after, bool answers, long nowNs)
    {
        for (var step = 0; step < devices.Length; step++)
        {
            after = after + 1 == devices.Length ? 0 : after + 1;
            var device = devices[after];
            if (device.Answers == answers && device.HasWork && (answers || pace.At(nowNs) >= restUntil[after]))
            {
                return after;
            }
        }

        return -1;
    }
}

namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>What a relay test knows of one measurement, in its engineering unit.</summary>
/// <param name="Centre">Where it rests.</param>
/// <param name="Room">From there to the nearer limit.</param>
/// <param name="Noise">The standard deviation of its noise.</param>
internal sealed record WatchedSignal(double Centre, double Room, double Noise)
{
    /// <summary>The share of the room at which a test backs off, well before the engine would end it.</summary>
    public const double GuardShare = 0.75;
}

/// <summary>
/// A measurement's deviation from rest, without spikes. A jump is believed on its third scan; a smooth signal is not delayed.
/// </summary>
internal sealed class SpikeGate(WatchedSignal signal)
{
    private const int LongestSpike = 2;

    private readonly double jump = 0.05 * signal.Room + 6 * signal.Noise;
    private int doubted = LongestSpike;

    public double Deviation { get; private set; }

    public bool IsNearLimit => Math.Abs(Deviation) > WatchedSignal.GuardShare * signal.Room;

    public double Step(double measurement)
    {
        var deviation = measurement - signal.Centre;
        if (Math.Abs(deviation - Deviation) <= jump)
        {
            doubted = 0;
        }
        else if (++doubted <= LongestSpike)
        {
            return Deviation;
        }

        return Deviation = deviation;
    }
}

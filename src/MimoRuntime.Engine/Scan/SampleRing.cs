namespace MimoRuntime.Engine;

/// <summary>
/// The recent samples of a plant, or of the signals, in the rows of <see cref="SampleBatch"/>. The scan adds; any thread may copy.
/// </summary>
internal sealed class SampleRing(int loops, int signals, int capacity)
{
    // A reader keeps this far ahead of the oldest row, so that the scan does not overtake it while it copies.
    private const int Clearance = 16;

    private readonly double[] rows = Resident(new double[capacity * SampleBatch.Width(loops, signals)]);
    private long oldest;
    private long next;
    private int slot;

    public long Next => Volatile.Read(ref next);

    public int Loops => loops;

    public int Signals => signals;

    public int Width { get; } = SampleBatch.Width(loops, signals);

    /// <summary>
    /// As many rows as fit in 2 MB for one plant, or a share of 32 MB for many. A sped-up plant gets 16 MB, since it runs on for hours
    /// while the station fits a model.
    /// </summary>
    public static int CapacityFor(int loops, int loads, int plants, bool spedUp) =>
        Math.Max(256, Math.Min((spedUp ? 16 : 2) << 20, (32 << 20) / plants) / (sizeof(double) * SampleBatch.Width(loops, loads)));

    /// <summary>The signals' ring holds as many scans as that of a lone plant of two loops, as far as 16 MB allow.</summary>
    public static SampleRing ForSignals(int signals, bool spedUp, int mostRows = int.MaxValue)
    {
        var most = Math.Min(mostRows, (16 << 20) / (sizeof(double) * SampleBatch.Width(0, signals)));
        return new SampleRing(0, signals, signals == 0 ? 2 * Clearance : Math.Min(most, CapacityFor(2, 0, 1, spedUp)));
    }

    /// <summary>Before the first row is added: gives that row this number.</summary>
    public void StartAt(long number)
    {
        oldest = next = number;
        slot = (int)(number % capacity);
    }

    public void Add(double plantSeconds, long unixMs, Loop[] plant, Signal[] values, bool wasComputed)
    {
        var row = rows.AsSpan(slot * Width, Width);
        var states = wasComputed ? SampleBatch.ComputedFlag : 0L;
        for (var i = 0; i < plant.Length; i++)
        {
            var loop = plant[i];
            states |= SampleBatch.Pack(i, loop.Measurement.Quality, loop.Actual);
            row[SampleBatch.HeaderWidth + i] = loop.Measurement.Value;
            row[SampleBatch.HeaderWidth + plant.Length + i] = loop.WorkingSetpoint;
            row[SampleBatch.HeaderWidth + 2 * plant.Length + i] = loop.Actuator.Value;
        }

        if (values.Length > 0)
        {
            AddSignals(values, row[(SampleBatch.HeaderWidth + 3 * plant.Length)..]);
        }

        row[0] = plantSeconds;
        row[1] = unixMs;
        row[2] = states;
        slot = slot + 1 == capacity ? 0 : slot + 1;
        Volatile.Write(ref next, next + 1);
    }

    /// <summary>Its newest rows, as many as tell a measurement's noise.</summary>
    public SampleBatch Latest(Guid run, int most = 2000)
    {
        var copy = new double[Math.Min(most, capacity) * Width];
        var (first, count) = Copy(Next - most, copy);
        return new SampleBatch(run, first, loops, copy[..(count * Width)], signals);
    }

    /// <summary>Copies as many whole rows as there are and as fit, from <paramref name="from"/> or from the oldest still held.</summary>
    public (long First, int Count) Copy(long from, Span<double> target)
    {
        while (true)
        {
            var end = Next;
            var first = Math.Clamp(from, Math.Max(oldest, end - capacity + Clearance), end);
            var count = (int)Math.Min(end - first, target.Length / Width);
            for (var k = 0; k < count; k++)
            {
                rows.AsSpan((int)((first + k) % capacity) * Width, Width).CopyTo(target[(k * Width)..]);
            }

            Volatile.ReadBarrier();
            if (Next - first < capacity)
            {
                return (first, count);
            }
        }
    }

    private static void AddSignals(Signal[] values, Span<double> tail)
    {
        var qualities = tail[values.Length..];
        qualities.Clear();
        for (var i = 0; i < values.Length; i++)
        {
            tail[i] = values[i].Value;
            qualities[i / SampleBatch.QualitiesPerNumber] += (long)values[i].Quality << 2 * (i % SampleBatch.QualitiesPerNumber);
        }
    }

    /// <summary>Touches every page now, so that no scan waits for the system to supply one.</summary>
    private static double[] Resident(double[] fresh)
    {
        Array.Clear(fresh);
        return fresh;
    }
}

namespace MimoRuntime.Engine.Field;

/// <summary>Counts, within one scan, the reads that each plant still waits for, and hands out each plant once when none is left.</summary>
internal sealed class ReadyPlants(int count)
{
    private readonly int[] waiting = new int[count], ready = new int[count];
    private int readied, taken;

    /// <summary>Differs with each scan, and is never zero in one.</summary>
    public long Scan { get; private set; }

    public bool Any => taken < readied;

    public bool AllTaken => taken == ready.Length;

    /// <summary>Every plant waits until <see cref="Seal"/>, so that none is handed out while its reads are still being counted.</summary>
    public void Begin()
    {
        Scan++;
        readied = taken = 0;
        for (var plant = 0; plant < waiting.Length; plant++)
        {
            waiting[plant] = 1;
        }
    }

    /// <summary>Begins a scan in which no plant is computed.</summary>
    public void Skip() => Scan++;

    public void Seal()
    {
        for (var plant = 0; plant < waiting.Length; plant++)
        {
            Release(plant);
        }
    }

    public void Await(int plant) => waiting[plant]++;

    public void Release(int plant)
    {
        if (waiting[plant] > 0 && --waiting[plant] == 0)
        {
            ready[readied++] = plant;
        }
    }

    /// <summary>Gives up on every read that is still out.</summary>
    public void ReleaseAll()
    {
        for (var plant = 0; plant < waiting.Length; plant++)
        {
            waiting[plant] = Math.Min(waiting[plant], 1);
            Release(plant);
        }
    }

    public int Take() => ready[taken++];
}

using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>A read that plants may wait for.</summary>
internal abstract class ReadJob(FieldTag[] tags, ReadyPlants plants) : TagJob(tags)
{
    private long awaitedInScan;

    /// <summary>Whether it has anything to read in this scan.</summary>
    public virtual bool IsNeeded => true;

    public void HoldPlants()
    {
        awaitedInScan = plants.Scan;
        foreach (var plant in Plants)
        {
            plants.Await(plant);
        }
    }

    public void ReleasePlants()
    {
        if (awaitedInScan == plants.Scan)
        {
            awaitedInScan = 0;
            foreach (var plant in Plants)
            {
                plants.Release(plant);
            }
        }
    }

    public override void Rewind()
    {
        base.Rewind();
        ReleasePlants();
    }

    protected override void Build(Request request, int address, int quantity) => request.Read(Tags[0].Table, address, quantity);
}

namespace MimoRuntime.Engine;

/// <summary>All that outlives the process. Any thread but the scan's may save; a failure raises an alarm and stops nothing.</summary>
internal sealed class RetainedState(ScanCycle cycle, double speed, TimeProvider time) : IDisposable
{
    private readonly Lock gate = new();
    private readonly ControllerStore controllers = new(cycle);
    private readonly StateStore state = new(cycle, speed);

    /// <summary>Before the scan starts. Returns what kind of start this is, and anything else that the engineer should know.</summary>
    public string Restore(ControllerReview review)
    {
        var remarks = controllers.Restore(review);
        var start = state.Restore(time.GetUtcNow());
        foreach (var loop in controllers.Bereft.SelectMany(plant => plant.Loops))
        {
            loop.Choose(Configuration.Mode.Manual);
        }

        var damaged = controllers.Damaged.Concat(state.Damaged).Select(path => $"{Path.GetFileName(path)} was damaged and is not used.");
        return string.Join(' ', [start, .. damaged, .. state.Remarks, .. remarks]);
    }

    /// <summary>Replaces the older copy of the state.</summary>
    public void Save()
    {
        lock (gate)
        {
            try
            {
                controllers.SaveChanges();
                state.Save(time.GetUtcNow());
                cycle.EngineAlarms.StorageFailing = false;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                cycle.EngineAlarms.StorageFailing = true;
            }
        }
    }

    /// <summary>For a change that somebody is waiting for: it then survives damage to either copy.</summary>
    public void SaveBothCopies()
    {
        Save();
        Save();
    }

    public void Dispose()
    {
        controllers.Dispose();
        state.Dispose();
    }
}

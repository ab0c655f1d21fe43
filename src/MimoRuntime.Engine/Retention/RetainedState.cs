namespace MimoRuntime.Engine;

/// <summary>All that outlives the process. Any thread but the scan's may save; a failure raises an alarm and stops nothing.</summary>
internal sealed class RetainedState(ScanCycle first, double speed, TimeProvider time) : IDisposable
{
    private readonly Lock gate = new();
    private readonly ControllerStore controllers = new(first, time);
    private readonly StateStore state = new(first, speed);
    private ScanCycle cycle = first;

    /// <summary>Before the scan starts. Returns what kind of start this is, and anything else that the engineer should know.</summary>
    public string Restore(ControllerReview review)
    {
        var restored = controllers.Restore(review);
        var (start, remarks) = state.Restore(time.GetUtcNow());
        foreach (var loop in restored.LostTheirController.SelectMany(plant => plant.Loops))
        {
            loop.Choose(Configuration.Mode.Manual);
        }

        var damaged = controllers.Damaged.Concat(state.Damaged).Select(path => $"{Path.GetFileName(path)} was damaged and is not used.");
        return string.Join(' ', [start, .. damaged, .. remarks, .. restored.Remarks.Select(remark => remark.Text)]);
    }

    /// <inheritdoc cref="ControllerStore.HandOn"/>
    public RestoredControllers HandOn(ScanCycle next, ControllerReview review)
    {
        lock (gate)
        {
            return controllers.HandOn(next, review);
        }
    }

    /// <summary>From now on retains this scan, which has taken over. Returns why it could not be saved, or null.</summary>
    public string? Adopt(ScanCycle next, RestoredControllers restored)
    {
        lock (gate)
        {
            cycle = next;
            state.Adopt(next);
            try
            {
                controllers.Adopt(next, restored);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return error.Message;
            }

            return SaveBothCopies();
        }
    }

    /// <summary>Replaces the older copy of the state. Returns why it could not, or null.</summary>
    public string? Save()
    {
        lock (gate)
        {
            try
            {
                controllers.SaveChanges();
                state.Save(time.GetUtcNow());
                cycle.EngineAlarms.StorageFailing = false;
                return null;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                cycle.EngineAlarms.StorageFailing = true;
                return error.Message;
            }
        }
    }

    /// <summary>
    /// For a change that somebody is waiting for: it then survives damage to either copy. Returns why neither took it, or null.
    /// </summary>
    public string? SaveBothCopies()
    {
        var first = Save();
        var second = Save();
        return first is null ? null : second;
    }

    public void Dispose()
    {
        controllers.Dispose();
        state.Dispose();
    }
}

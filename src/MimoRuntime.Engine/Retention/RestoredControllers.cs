namespace MimoRuntime.Engine;

internal enum RemarkKind
{
    /// <summary>The configured controller has been edited, and now runs.</summary>
    RunsEditedController,

    /// <summary>A controller that was applied since runs in the place of the configured one.</summary>
    RunsAppliedController,
    StartsInManual,
    FragileController,
    DroppedControllers,
    ControllersSetAside,
}

/// <param name="Kind">What it is about. Code goes by this, and never by the wording.</param>
/// <param name="Plant">The plant's name; null if it is about none.</param>
/// <param name="Text">Whole sentences, for the engineer.</param>
/// <param name="Cause">The end of the text that says why, if it has one.</param>
internal sealed record Remark(RemarkKind Kind, string? Plant, string Text, string? Cause = null);

/// <summary>What came of giving a scan its controllers.</summary>
internal sealed class RestoredControllers
{
    /// <summary>What the engineer should be told.</summary>
    public List<Remark> Remarks { get; } = [];

    /// <summary>The plants whose active controller was dropped, and which so must not resume auto.</summary>
    public List<PlantScan> LostTheirController { get; } = [];

    /// <summary>The plants whose configured controller is new or has been edited, and now runs.</summary>
    public List<PlantScan> HaveANewController { get; } = [];

    /// <summary>The plants that had no retained controllers, and so have none to save.</summary>
    public HashSet<PlantScan> AreOnlyConfigured { get; } = [];

    public bool HasDroppedSome { get; set; }

    /// <summary>Whether some retained controllers belong to no plant.</summary>
    public bool LeavesSomeOut { get; set; }
}

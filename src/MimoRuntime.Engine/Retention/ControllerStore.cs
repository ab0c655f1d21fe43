using System.Text.Json;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>
/// Checks a controller as sampled at a scan period, against a model if there is one; it throws if the loop would be unstable.
/// </summary>
internal delegate ControllerPlan ControllerReview(Controller controller, PlantModel? model, TimeSpan scan);

/// <summary>
/// Retains the controllers that were applied, and the earlier ones. They never expire: a tuning result must outlast a shutdown.
/// One thread at a time.
/// </summary>
internal sealed class ControllerStore(ScanCycle first, TimeProvider time) : IDisposable
{
    // Format 2 has setpoint weights and feedforward, which release 1.0 would drop without a word. It reads format 1 as it is.
    private const int Format = 2;

    private readonly TwoCopyFile file = new(first.Settings.DataFolder, "controllers", Format);
    private ScanCycle cycle = first;
    private InstalledController?[] saved = new InstalledController?[first.Plants.Length];

    public IReadOnlyList<string> Damaged => file.Damaged;

    /// <summary>Equal where controller and model are, so that one check can serve many plants.</summary>
    public static string Identity(Controller? controller, PlantModel? model = null) =>
        JsonSerializer.Serialize(controller, RuntimeJson.Exact) + JsonSerializer.Serialize(model, RuntimeJson.Exact);

    /// <summary>Gives each plant its retained controllers, before the scan starts.</summary>
    public RestoredControllers Restore(ControllerReview review)
    {
        var stored = file.Read<StoredControllers>();
        var restored = Install(cycle, stored, review);
        restored.LeavesSomeOut |= stored is null && Damaged.Count > 0;
        Adopt(cycle, restored);
        return restored;
    }

    /// <summary>Gives the plants of a scan that is to follow the controllers that run now. Nothing else changes.</summary>
    public RestoredControllers HandOn(ScanCycle next, ControllerReview review)
    {
        var running = cycle.Plants.Where(plant => plant.Controller is not null || plant.Settings.Controller is not null);
        return Install(next,
            new StoredControllers(cycle.Settings.Scan.TotalSeconds, running.ToDictionary(plant => plant.Settings.Name, Describe)), review);
    }

    /// <summary>From now on retains this scan's controllers. What it could not take up is first kept aside.</summary>
    public void Adopt(ScanCycle next, RestoredControllers restored)
    {
        cycle = next;
        saved = [.. next.Plants.Select(
            plant => restored.AreOnlyConfigured.Contains(plant) && !restored.LeavesSomeOut ? plant.Controller : null)];
        if (restored.HasDroppedSome)
        {
            file.SetAside("dropped");
        }

        if (restored.LeavesSomeOut && file.SetAside($"{time.GetUtcNow():yyyyMMdd-HHmmss}"))
        {
            restored.Remarks.Add(new Remark(RemarkKind.ControllersSetAside, Plant: null,
                "Retained controllers that fit no plant now are kept in the data folder, as controllers-*.json with a date."));
        }
    }

    /// <summary>Writes both copies if any plant's controller has changed. Otherwise it allocates nothing.</summary>
    public void SaveChanges()
    {
        for (var i = 0; i < saved.Length; i++)
        {
            if (cycle.Plants[i].Controller != saved[i])
            {
                Save();
                return;
            }
        }
    }

    public void Dispose() => file.Dispose();

    private static bool Same(Controller a, Controller? b) => Identity(a) == Identity(b);

    private static StoredPlant Describe(PlantScan plant) => new(
        PlantLayout.Of(plant.Settings),
        plant.Settings.Controller,
        [.. plant.Controller?.WithEarlier().Select(controller => controller.Plan) ?? []],
        plant.Settings.FilterSeconds(),
        Stamp(plant.Settings.Model),
        plant.Period.TotalSeconds);

    /// <summary>Many plants may share one controller and model, and one check then serves them all.</summary>
    private static ControllerReview Remembering(ControllerReview review)
    {
        var plans = new Dictionary<(string, TimeSpan), ControllerPlan>();
        return (controller, model, period) =>
        {
            var key = (Identity(controller, model), period);
            return plans[key] = plans.GetValueOrDefault(key) ?? review(controller, model, period);
        };
    }

    private static InstalledController? Chain(List<ControllerPlan> plans, TimeSpan period) => plans.Take(InstalledController.Kept).Reverse()
        .Aggregate((InstalledController?)null, (earlier, plan) => new InstalledController(plan, period) { Earlier = earlier });

    private static string? Stamp(PlantModel? model) =>
        model is null ? null : $"{TwoCopyFile.Checksum(JsonSerializer.SerializeToUtf8Bytes(model, RuntimeJson.Exact)):x8}";

    private RestoredControllers Install(ScanCycle target, StoredControllers? stored, ControllerReview review)
    {
        var restored = new RestoredControllers();
        var orphans = stored?.Plants.Keys.ToHashSet() ?? [];
        var remembering = Remembering(review);
        var predecessors = (target == cycle ? [] : cycle.Plants).ToDictionary(plant => plant.Settings.Name);
        foreach (var scan in target.Plants)
        {
            var plant = scan.Settings;
            var own = stored?.Plants.GetValueOrDefault(plant.Name) is { } found && found.Layout == PlantLayout.Of(plant)
                ? found with { PeriodSeconds = found.PeriodSeconds ?? stored.ScanSeconds }
                : null;
            if (own is null)
            {
                restored.AreOnlyConfigured.Add(scan);
            }
            else
            {
                orphans.Remove(plant.Name);
            }

            scan.InstallFirst(Chain(PlansFor(scan, own, remembering, restored), scan.Period), predecessors.GetValueOrDefault(plant.Name));
        }

        restored.LeavesSomeOut = orphans.Count > 0;
        return restored;
    }

    /// <summary>The plant's controllers, with the active one first.</summary>
    private List<ControllerPlan> PlansFor(PlantScan scan, StoredPlant? stored, ControllerReview review, RestoredControllers restored)
    {
        var plant = scan.Settings;
        var plans = stored?.Controllers.ToList() ?? [];
        var outdated = stored is not null && (UpdateModels(plant, stored, plans) || stored.PeriodSeconds != scan.Period.TotalSeconds
            || plans.Exists(plan => plant.Misfit(plan.Controller) is not null));
        var newest = ControllerPlan.WithNewestModel(plans);
        var lostActive = outdated && !Recheck(scan, plans, newest?.Model ?? plant.MeasuredModel, review, restored);
        void Note(RemarkKind kind, string text) => restored.Remarks.Add(new Remark(kind, plant.Name, text));

        // An edit to the configured controller is the engineer's latest word; otherwise what was applied since stays.
        if (plant.Controller is { } configured && (stored is null || !Same(configured, stored.Configured)))
        {
            plans.Insert(0, Review(scan, configured, newest, review));
            restored.HaveANewController.Add(scan);
            if (stored is not null)
            {
                Note(RemarkKind.RunsEditedController, $"{plant.Name} runs its configured controller, which has changed.");
            }
        }
        else if (lostActive)
        {
            restored.LostTheirController.Add(scan);
            var controller = plans.Count > 0 ? "an earlier controller" : "no controller";
            Note(RemarkKind.StartsInManual, $"{plant.Name} starts in manual, with {controller}.");
        }
        else if (plant.Controller is not null && plans.Count > 0 && !Same(plant.Controller, plans[0].Controller))
        {
            Note(RemarkKind.RunsAppliedController, $"{plant.Name} runs the controller that was last applied, not the configured one.");
        }

        if (plans is [{ Fragile: true }, ..])
        {
            Note(RemarkKind.FragileController, $"The controller of {plant.Name} {ControllerPlan.FragileWarning}");
        }

        return plans;
    }

    /// <summary>
    /// Gives the plans' models today's filters or, where the configured model is new, that in their place. Returns whether either changed.
    /// </summary>
    private bool UpdateModels(PlantSettings plant, StoredPlant stored, List<ControllerPlan> plans)
    {
        var remodelled = plant.Model is not null && stored.FilterSeconds is not null && Stamp(plant.Model) != stored.ModelStamp;
        var filters = stored.FilterSeconds ?? plant.FilterSeconds();
        for (var k = 0; k < plans.Count; k++)
        {
            plans[k] = remodelled
                ? plans[k] with { Model = plant.MeasuredModel, ModelDate = time.GetUtcNow() }
                : plans[k] with { Model = plans[k].Model is { } model ? plant.BehindFilters(model, filters) : null };
        }

        return remodelled || !filters.SequenceEqual(plant.FilterSeconds());
    }

    private ControllerPlan Review(PlantScan scan, Controller controller, ControllerPlan? newest, ControllerReview review)
    {
        var plant = scan.Settings;
        try
        {
            return review(controller, newest?.Model ?? plant.MeasuredModel, scan.Period) with { ModelDate = newest?.ModelDate };
        }
        catch (JobFailedException error)
        {
            var which = plant.Model is null || newest?.ModelDate is not null
                ? " That model is the one of its last applied controller; a new \"model\" would take its place."
                : "";
            throw new JobFailedException($"{cycle.Settings.FilePath}: plant {plant.Name}: {error.Message}{which}", error);
        }
    }

    /// <summary>
    /// Drops the controllers that are unstable under a changed configuration, or no longer fit it, and returns whether the active one is
    /// still there. One that came without a model is checked on the newest known.
    /// </summary>
    private static bool Recheck(
        PlantScan scan, List<ControllerPlan> plans, PlantModel? newest, ControllerReview review, RestoredControllers restored)
    {
        var before = plans.Count;
        var activeKept = true;
        var cause = "";
        for (var k = before - 1; k >= 0; k--)
        {
            try
            {
                var plan = plans[k];
                plans[k] = scan.Settings.Misfit(plan.Controller) is { } misfit
                    ? throw new JobFailedException($"The last of them does not fit: {misfit}")
                    : review(plan.Controller, plan.Model ?? newest, scan.Period) with { ModelDate = plan.ModelDate };
            }
            catch (JobFailedException error)
            {
                plans.RemoveAt(k);
                activeKept = k > 0;
                cause = error.Message;
            }
        }

        if (plans.Count < before)
        {
            restored.HasDroppedSome = true;
            var text = $"{scan.Settings.Name} has dropped {before - plans.Count} of its {before} retained controllers, since its scan, "
                + $"model, filters or loads have changed. {cause}";
            restored.Remarks.Add(new Remark(RemarkKind.DroppedControllers, scan.Settings.Name, text, cause));
        }

        return activeKept;
    }

    private void Save()
    {
        var active = cycle.Plants.Select(plant => plant.Controller).ToArray();
        var plants = cycle.Plants.ToDictionary(plant => plant.Settings.Name, Describe);
        for (var copy = 0; copy < 2; copy++)
        {
            var json = file.Begin();
            json.WriteNumber("scanSeconds", cycle.Settings.Scan.TotalSeconds);
            json.WritePropertyName("plants");
            JsonSerializer.Serialize(json, plants, RuntimeJson.Exact);
            file.Commit();
        }

        active.CopyTo(saved, 0);
    }

    private sealed record StoredControllers(double ScanSeconds, Dictionary<string, StoredPlant> Plants);

    /// <param name="Layout">See <see cref="PlantLayout"/>.</param>
    /// <param name="Configured">What the configuration named at the time, to tell whether it has been edited since.</param>
    /// <param name="Controllers">The active one first.</param>
    /// <param name="FilterSeconds">The input filters that their models hold.</param>
    /// <param name="ModelStamp">Of the model that the configuration named at the time.</param>
    /// <param name="PeriodSeconds">At which they were checked; null for the scan.</param>
    private sealed record StoredPlant(
        string Layout,
        Controller? Configured,
        ControllerPlan[] Controllers,
        double[]? FilterSeconds = null,
        string? ModelStamp = null,
        double? PeriodSeconds = null);
}

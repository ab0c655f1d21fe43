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
internal sealed class ControllerStore(ScanCycle cycle) : IDisposable
{
    private const int Format = 1;

    private readonly TwoCopyFile file = new(cycle.Settings.DataFolder, "controllers", Format);
    private readonly InstalledController?[] saved = new InstalledController?[cycle.Plants.Length];

    public IReadOnlyList<string> Damaged => file.Damaged;

    /// <summary>The plants that have lost their active controller in <see cref="Restore"/>, and so must not resume auto.</summary>
    public List<PlantScan> Bereft { get; } = [];

    /// <summary>Equal where controller and model are, so that one check can serve many plants.</summary>
    public static string Identity(Controller? controller, PlantModel? model = null) =>
        JsonSerializer.Serialize(controller, RuntimeJson.Exact) + JsonSerializer.Serialize(model, RuntimeJson.Exact);

    /// <summary>Gives each plant its controllers, before the scan starts. Returns what the engineer should be told about them.</summary>
    public List<string> Restore(ControllerReview review)
    {
        var stored = file.Read<StoredControllers>();
        var remarks = new List<string>();
        var orphans = stored?.Plants.Keys.ToHashSet() ?? [];
        var configuredPlans = new Dictionary<string, ControllerPlan>();
        for (var i = 0; i < saved.Length; i++)
        {
            var plant = cycle.Plants[i].Settings;
            var own = stored?.Plants.GetValueOrDefault(plant.Name) is { } found && found.Layout == PlantLayout.Of(plant) ? found : null;
            orphans.Remove(own is null ? "" : plant.Name);
            var plans = own?.Controllers.ToList() ?? [];
            var outdated = own is not null && (UpdateModels(plant, own, plans) || stored!.ScanSeconds != cycle.Settings.Scan.TotalSeconds);
            var tuned = NewestModel(plans);
            var bereft = outdated && !Recheck(plant, plans, review, remarks);

            // An edit to the configured controller is the engineer's latest word; otherwise what was applied since stays.
            if (plant.Controller is { } configured && (own is null || !Same(configured, own.Configured)))
            {
                var model = plant.MeasuredModel ?? tuned;
                var key = Identity(configured, model);
                plans.Insert(0, configuredPlans[key] = configuredPlans.GetValueOrDefault(key) ?? Review(plant, configured, model, review));
                remarks.AddRange(own is null ? [] : [$"{plant.Name} runs its configured controller, which has changed."]);
            }
            else if (bereft)
            {
                Bereft.Add(cycle.Plants[i]);
                remarks.Add($"{plant.Name} starts in manual, with {(plans.Count > 0 ? "an earlier controller" : "no controller")}.");
            }
            else if (plant.Controller is not null && plans.Count > 0 && !Same(plant.Controller, plans[0].Controller))
            {
                remarks.Add($"{plant.Name} runs the controller that was last applied, not the configured one.");
            }

            remarks.AddRange(plans is [{ Fragile: true }, ..] ? [$"The controller of {plant.Name} {ControllerPlan.FragileWarning}"] : []);
            cycle.Plants[i].Install(Chain(plans));
            saved[i] = own is null ? cycle.Plants[i].Controller : null;
        }

        if (orphans.Count > 0 || (stored is null && Damaged.Count > 0))
        {
            file.SetAside($"{DateTime.UtcNow:yyyyMMdd-HHmmss}");
            remarks.Add("Retained controllers that fit no plant now are kept in the data folder, as controllers-*.json with a date.");
            Array.Clear(saved);
        }

        return remarks;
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

    private static PlantModel? NewestModel(List<ControllerPlan> plans) =>
        plans.Select(plan => plan.Model).FirstOrDefault(model => model is not null);

    private static string? Stamp(PlantModel? model) =>
        model is null ? null : $"{TwoCopyFile.Checksum(JsonSerializer.SerializeToUtf8Bytes(model, RuntimeJson.Exact)):x8}";

    /// <summary>
    /// Gives the plans' models today's filters or, where the configured model is new, that in their place. Returns whether either changed.
    /// </summary>
    private static bool UpdateModels(PlantSettings plant, StoredPlant stored, List<ControllerPlan> plans)
    {
        var remodelled = plant.Model is not null && stored.FilterSeconds is not null && Stamp(plant.Model) != stored.ModelStamp;
        var filters = stored.FilterSeconds ?? plant.FilterSeconds();
        for (var k = 0; k < plans.Count; k++)
        {
            plans[k] = plans[k] with
            {
                Model = remodelled ? plant.MeasuredModel : plans[k].Model is { } model ? plant.BehindFilters(model, filters) : null,
            };
        }

        return remodelled || !filters.SequenceEqual(plant.FilterSeconds());
    }

    private ControllerPlan Review(PlantSettings plant, Controller controller, PlantModel? model, ControllerReview review)
    {
        try
        {
            return review(controller, model, cycle.Settings.Scan);
        }
        catch (JobFailedException error)
        {
            var which = plant.Model is null ? " That model is the one of its last applied controller; \"model\" would name another." : "";
            throw new JobFailedException($"{cycle.Settings.FilePath}: plant {plant.Name}: {error.Message}{which}", error);
        }
    }

    /// <summary>
    /// Drops the controllers that are unstable under a changed configuration, and returns whether the active one is still there. One that
    /// came without a model is checked on the newest known.
    /// </summary>
    private bool Recheck(PlantSettings plant, List<ControllerPlan> plans, ControllerReview review, List<string> remarks)
    {
        var newest = NewestModel(plans) ?? plant.MeasuredModel;
        var (before, activeKept, cause) = (plans.Count, true, "");
        for (var k = before - 1; k >= 0; k--)
        {
            try
            {
                plans[k] = review(plans[k].Controller, plans[k].Model ?? newest, cycle.Settings.Scan);
            }
            catch (JobFailedException error)
            {
                plans.RemoveAt(k);
                (activeKept, cause) = (k > 0, error.Message);
            }
        }

        if (plans.Count < before)
        {
            file.SetAside("dropped");
            remarks.Add($"{plant.Name} has dropped {before - plans.Count} of its {before} retained controllers, since its scan, model or "
                + $"filters have changed. {cause}");
        }

        return activeKept;
    }

    private InstalledController? Chain(List<ControllerPlan> plans) => plans.Take(InstalledController.Kept).Reverse().Aggregate(
        (InstalledController?)null, (earlier, plan) => new InstalledController(plan, cycle.Settings.Scan) { Earlier = earlier });

    private void Save()
    {
        var active = cycle.Plants.Select(plant => plant.Controller).ToArray();
        var plants = cycle.Plants.Zip(active).ToDictionary(pair => pair.First.Settings.Name, pair => new StoredPlant(
            PlantLayout.Of(pair.First.Settings), pair.First.Settings.Controller,
            [.. pair.Second?.WithEarlier().Select(c => c.Plan) ?? []],
            pair.First.Settings.FilterSeconds(), Stamp(pair.First.Settings.Model)));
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
    private sealed record StoredPlant(
        string Layout, Controller? Configured, ControllerPlan[] Controllers, double[]? FilterSeconds = null, string? ModelStamp = null);
}

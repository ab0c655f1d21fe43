using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning.Strategies;

/// <summary>
/// Tunes every plant of a configuration from the inside out. With <see cref="TuningRequest.Apply"/> it applies and closes each before it
/// goes outward. Each step leaves the strategy in modes that can stand for good, so it may be cut off at any moment.
/// </summary>
internal sealed class Commissioning
{
    // A test lasts five or more periods of its loop, so this share of it lets a new controller settle, or show that it cannot.
    private const double SettlingShare = 0.5;

    // An outer loop learns in one scan that its inner loop has closed, so this is enough for any depth.
    private const int ScansToClose = 10;

    // With less than a quarter of its steps, a test would seldom see enough.
    private const int MostAttempts = 3;

    private readonly RuntimeSettings settings;
    private readonly Nesting nesting;
    private readonly string actor;
    private readonly OrderedDictionary<string, TuningRequest> requests = [];

    /// <param name="settings">The configuration.</param>
    /// <param name="request">For all plants. What it gives by name is given as <c>plant.name</c>.</param>
    /// <param name="actor">Who asks.</param>
    /// <exception cref="BadInputException">The request is wrong for some plant; nothing has moved.</exception>
    public Commissioning(RuntimeSettings settings, TuningRequest request, string actor)
    {
        this.settings = settings;
        this.actor = actor;
        nesting = new Nesting(settings);
        request.Check();
        if (settings.Plants.Count == 0)
        {
            throw new BadInputException("The configuration has no plant to tune.");
        }

        foreach (var plant in nesting.InsideOut())
        {
            requests[plant.Name] = RequestFor(plant, request);
            TestedPlant.Of(plant, settings.Scan, requests[plant.Name]);
        }
    }

    /// <summary>Runs one session to its end.</summary>
    public delegate Task<TuningState> Tuner(PlantSettings plant, TuningRequest request);

    /// <summary>The plants, in the order in which they are tuned.</summary>
    public IReadOnlyList<string> Order => requests.Keys;

    /// <summary>Hears a sentence on each step between the sessions.</summary>
    public Action<string>? Told { private get; init; }

    /// <summary>A plant that fails keeps its controller and modes, and the others go on where they can. An abort ends all.</summary>
    /// <returns>By plant, in <see cref="Order"/>.</returns>
    public async Task<OrderedDictionary<string, PlantOutcome>> RunAsync(IRuntime runtime, Tuner tune, CancellationToken cancel)
    {
        var outcomes = new OrderedDictionary<string, PlantOutcome>(
            Order.Select(name => KeyValuePair.Create(name, new PlantOutcome(Outcome.Skipped, "The run ended before its turn."))));
        try
        {
            foreach (var name in Order)
            {
                if (!await CommissionAsync(runtime, settings.PlantNamed(name), tune, outcomes, cancel))
                {
                    break;
                }
            }
        }
        catch (Exception error) when (error is OperationCanceledException or JobFailedException)
        {
            Told?.Invoke(error is JobFailedException ? error.Message : "The run was aborted.");
        }

        NoteConditions(runtime, outcomes);
        return outcomes;
    }

    private static void NoteConditions(IRuntime runtime, OrderedDictionary<string, PlantOutcome> outcomes)
    {
        try
        {
            foreach (var (name, plant) in runtime.Status().Plants)
            {
                outcomes[name] = outcomes[name] with { Condition = PlantOutcome.ConditionOf(plant) };
            }
        }
        catch (JobFailedException)
        {
            // Each outcome says already that its condition is not known.
        }
    }

    private TuningRequest RequestFor(PlantSettings plant, TuningRequest request)
    {
        Dictionary<string, T>? Own<T>(IReadOnlyDictionary<string, T>? all)
        {
            if (all?.Keys.FirstOrDefault(
                key => key.Split('.') is not [var owner, _] || settings.Plants.All(p => p.Name != owner)) is { } name)
            {
                throw new BadInputException($"With --all, write \"{name}\" as plant.name, with one of the configuration's plants.");
            }

            return all?.Where(pair => pair.Key.Split('.')[0] == plant.Name)
                .ToDictionary(pair => pair.Key.Split('.')[1], pair => pair.Value);
        }

        return request with
        {
            Limits = Own(request.Limits),
            TestSteps = Own(request.TestSteps),
            Averaging = Own(request.Averaging),
            Approach = request.Approach && plant.Actuators.All(actuator => actuator.Kind != ActuatorKind.Override),
            WatchAll = true,
        };
    }

    /// <summary>Returns whether to go on to the next plant.</summary>
    private async Task<bool> CommissionAsync(
        IRuntime runtime, PlantSettings plant, Tuner tune, OrderedDictionary<string, PlantOutcome> outcomes, CancellationToken cancel)
    {
        runtime.Wait(ScansToClose * settings.Scan, cancel);
        var before = runtime.Status();
        if (OpenLoopInside(plant, before) is { } obstacle)
        {
            outcomes[plant.Name] = new PlantOutcome(Outcome.Skipped, obstacle);
            return true;
        }

        var state = await TuneWithinLimitsAsync(runtime, plant, tune, cancel);
        var reached = state.Applied ? Outcome.Applied : state.Failure is null ? Outcome.Tuned : Outcome.Failed;
        var outcome = new PlantOutcome(reached, state.Failure) { Session = state.Id, Result = state.Result };
        outcomes[plant.Name] = outcome;
        if (state.State == SessionState.Aborted)
        {
            return false;
        }

        var failure = state.Applied && nesting.HasSource(plant) ? Close(runtime, plant, cancel) : null;
        if (state.Applied || plant.Name != Order[^1])
        {
            Told?.Invoke($"Letting {plant.Name} settle.");
            runtime.Wait(TimeSpan.FromSeconds(SettlingShare * state.ElapsedSeconds), cancel);
        }

        runtime.Wait(ScansToClose * settings.Scan, cancel);
        failure ??= runtime.Status().Alarms
            .FirstOrDefault(
                alarm => alarm.Kind == AlarmKind.ProbationFailed && alarm.Plant == plant.Name && alarm.Since > before.Time)?.Message;
        outcomes[plant.Name] = failure is null ? outcome : outcome with { Outcome = Outcome.Failed, Failure = failure };
        return true;
    }

    /// <summary>
    /// A test sizes its moves by its own plant's limits, and a quick inner loop can turn them into much larger ones. So a test that took
    /// another plant outside its limits is tried again with half the steps, if that plant has come back.
    /// </summary>
    private async Task<TuningState> TuneWithinLimitsAsync(IRuntime runtime, PlantSettings plant, Tuner tune, CancellationToken cancel)
    {
        var request = requests[plant.Name];
        for (var attempt = 1; ; attempt++)
        {
            var state = await tune(plant, request);
            if (attempt == MostAttempts || state.Failure?.Contains(NeighbourWatch.LeftLimits, StringComparison.Ordinal) != true)
            {
                return state;
            }

            runtime.Wait(TimeSpan.FromSeconds(SettlingShare * state.ElapsedSeconds), cancel);
            var status = runtime.Status();
            var culprit = settings.Plants
                .SelectMany(other => other.Measurements.Select(measurement => (Plant: other.Name, Settings: measurement)))
                .First(other => state.Failure.StartsWith($"{other.Plant}.{other.Settings.Name},", StringComparison.Ordinal));
            var value = status.Plants[culprit.Plant].Measurements[culprit.Settings.Name].Value ?? double.NaN;
            if (!(culprit.Settings.Limits ?? culprit.Settings.Range).Contains(value))
            {
                return state;
            }

            Told?.Invoke($"{state.Failure} It has come back, so {plant.Name} is tested again with half the steps.");
            var tried = TestedPlant.Of(plant, settings.Scan, request).Actuators;
            request = request with { TestSteps = tried.ToDictionary(actuator => actuator.Name, actuator => actuator.TestStep / 2) };
        }
    }

    private string? OpenLoopInside(PlantSettings plant, RuntimeStatus status)
    {
        bool IsClosed(InnerLoop loop) => status.Plants[loop.Plant.Name].Measurements[loop.Measurement].Mode is var mode
            && (mode == ActualMode.Cascade || (mode == ActualMode.Auto && !loop.InCascade));
        if (nesting.Inside(plant).Append(plant).SelectMany(nesting.InnerLoopsOf).FirstOrDefault(loop => !IsClosed(loop)) is not { } open)
        {
            return null;
        }

        var advice = requests[plant.Name].Apply
            ? $"Once that runs, tune {plant.Name} by name."
            : "Add --apply, which closes each loop in turn.";
        return $"It acts through {open.Plant.Name}.{open.Measurement}, which is not in {(open.InCascade ? "cascade" : "auto")}. {advice}";
    }

    /// <summary>Puts the plant in cascade, unless that would take it outside its limits. Returns why not, or null.</summary>
    private string? Close(IRuntime runtime, PlantSettings plant, CancellationToken cancel)
    {
        var before = runtime.Status().Plants[plant.Name].Measurements;
        runtime.Execute(new SetMode(plant.Name, null, Mode.Cascade), actor);
        runtime.Wait(2 * settings.Scan, cancel);
        var after = runtime.Status().Plants[plant.Name].Measurements;
        var far = plant.Measurements.FirstOrDefault(
            m => before[m.Name].TargetMode != Mode.Cascade && !(m.Limits ?? m.Range).Contains(after[m.Name].Setpoint));
        if (far is null)
        {
            Told?.Invoke($"{plant.Name} is in cascade.");
            return null;
        }

        runtime.Execute(new SetMode(plant.Name, far.Name, Mode.Auto), actor);
        runtime.Execute(new SetValue(plant.Name, far.Name, before[far.Name].Setpoint), actor);
        return $"The controller is applied, but {far.Name} stays in auto: in cascade its setpoint would be {after[far.Name].Setpoint:G4}, "
            + "outside its limits. Move the source of that setpoint, then choose cascade.";
    }
}

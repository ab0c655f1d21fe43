using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>
/// A configuration's plants and the timeline that acts on them, in fixed steps. It has no clock of its own, and one thread at a time may
/// use it. Between events a step does not allocate.
/// </summary>
internal sealed class Simulator
{
    // Of two things due in one step, an end comes before a beginning, and beginnings keep the file's order.
    private readonly PriorityQueue<Due, (long Step, bool Begins, int Order)> agenda = new();
    private long nextDue = long.MaxValue;
    private int scheduled;

    public Simulator(RuntimeSettings settings, SimulatorOptions options, TimeSpan step)
    {
        (Settings, Step, Scenario) = (settings, step, options.Scenario ?? new Scenario());
        var noise = options.Noise ?? Scenario.Noise;
        if (noise < 0 || !double.IsFinite(noise))
        {
            throw new BadInputException($"A noise of {noise} is no standard deviation. Give a number, 0 or more.");
        }

        foreach (var name in options.Truths.Keys.Concat(Scenario.Truths.Keys))
        {
            Target.Find(settings, name, Targets.Plant, options.Truths.ContainsKey(name) ? "--truth: " : Scenario.Place);
        }

        Seed = options.Seed ?? Scenario.Seed;
        var seeds = new Random(Seed);
        Plants = [.. settings.Plants.Select(plant => new SimulatedPlant(plant, options.TruthOf(plant), step, noise, seeds))];
        Devices = [.. settings.Devices.Select(_ => new Conditions())];
        foreach (var happening in Scenario.Timeline.Where(happening => !happening.IsOperatorAction))
        {
            Schedule(happening);
        }
    }

    /// <summary>Tells of each event as it begins (true) or ends (false).</summary>
    public event Action<ScenarioEvent, bool>? Happened;

    public RuntimeSettings Settings { get; }

    public Scenario Scenario { get; }

    public int Seed { get; }

    public TimeSpan Step { get; }

    public long Steps { get; private set; }

    public TimeSpan Now => TimeSpan.FromTicks(Steps * Step.Ticks);

    public SimulatedPlant[] Plants { get; }

    /// <summary>The faults of each device's link.</summary>
    public Conditions[] Devices { get; }

    /// <summary>When the heartbeat output last changed.</summary>
    public TimeSpan LastHeartbeat { get; set; }

    /// <summary>Runs the plants up to this step, and lets the events due by then begin or end.</summary>
    public void AdvanceTo(long step)
    {
        while (true)
        {
            if (Steps >= nextDue)
            {
                RunDueEvents();
            }

            if (Steps >= step)
            {
                return;
            }

            foreach (var plant in Plants)
            {
                plant.Advance();
            }

            Steps++;
        }
    }

    /// <summary>Makes an event begin now, whatever time it names.</summary>
    public void Inject(ScenarioEvent happening)
    {
        Schedule(happening with { At = Now });
        RunDueEvents();
    }

    /// <summary>The first step at or after a time.</summary>
    public long StepAt(TimeSpan time) => (time.Ticks + Step.Ticks - 1) / Step.Ticks;

    private void Schedule(ScenarioEvent happening)
    {
        var target = Target.Find(Settings, happening.Target, ActsAttribute.Of(happening.Effect).On, happening.Place);
        if (happening.Effect == Effect.Trip && Settings.Plants[target.Owner].Interlock is null)
        {
            throw new BadInputException(
                $"{happening.Place}{target.Name} has no interlock to trip. Add \"interlock\" to the configuration.");
        }

        // A model that does not fit should fail now, not hours into the run.
        happening.Model?.Start(Settings.Plants[target.Owner], Step);
        Enqueue(new Due(happening, target, happening.At, Begins: true), StepAt(happening.At));
    }

    private void Enqueue(Due due, long step)
    {
        agenda.Enqueue(due, (step, due.Begins, scheduled++));
        nextDue = Math.Min(nextDue, step);
    }

    private void RunDueEvents()
    {
        while (agenda.TryPeek(out _, out var when) && when.Step <= Steps)
        {
            var due = agenda.Dequeue();
            Run(due);
            if (due.Target.Kind == Targets.Plant)
            {
                Plants[due.Target.Owner].FollowChange();
            }

            Happened?.Invoke(due.Event, due.Begins);
        }

        nextDue = agenda.TryPeek(out _, out var next) ? next.Step : long.MaxValue;
    }

    private void Run(Due due)
    {
        var (happening, conditions) = (due.Event, ConditionsOf(due.Target));
        conditions.End(active => happening.Effect == Effect.Clear || ReferenceEquals(active, happening));
        if (!due.Begins)
        {
            return;
        }

        if (happening.Effect != Effect.Clear)
        {
            conditions.Begin(happening, Now);
        }

        if ((happening.For ?? (happening.Effect == Effect.Spike ? Settings.Scan : null)) is { } lasts)
        {
            Enqueue(due with { Begins = false }, Steps + StepAt(lasts));
        }

        if (due.Time + happening.Every is { } again)
        {
            Enqueue(due with { Time = again }, Math.Max(StepAt(again), Steps + 1));
        }
    }

    private Conditions ConditionsOf(Target target) => target.Kind switch
    {
        Targets.Device => Devices[target.Owner],
        Targets.Plant => Plants[target.Owner].Conditions,
        Targets.Measurement => Plants[target.Owner].Sensors[target.Loop].Conditions,
        _ => Plants[target.Owner].Valves[target.Loop].Conditions,
    };

    private sealed record Due(ScenarioEvent Event, Target Target, TimeSpan Time, bool Begins);
}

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
    private readonly RunningTruth[] truths;
    private readonly Valve[] allValves;

    // What each valve does to the process, as a deviation.
    private readonly double[] moves;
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

        foreach (var name in options.Truths.Keys.Concat(Scenario.Truths.Keys.Where(name => name != Scenario.AllPlants)))
        {
            Target.Find(settings, name, Targets.Plant, options.Truths.ContainsKey(name) ? "--truth: " : Scenario.Place);
        }

        Seed = options.Seed ?? Scenario.Seed;
        var seeds = new Random(Seed);
        Tags = TagList.Of(settings);
        Sensors = [.. Tags.Read.Select(tag => NewSensor(tag, noise, seeds))];
        allValves = [.. Tags.Written.Select(tag => new Valve(tag))];
        Valves = allValves[..^Tags.Linkages.Length];
        moves = new double[allValves.Length];
        Plants = [.. settings.Plants.Select(ViewOf)];
        truths = [.. Assignment.Of(settings, Tags, options).Select(assignment => new RunningTruth(assignment, Sensors, step))];
        Devices = [.. settings.Devices.Select(_ => new Conditions())];

        // A parameter may be one that only a later truth has.
        foreach (var change in Scenario.Timeline.Where(happening => happening.Effect == Effect.Change))
        {
            PrepareChange(change);
        }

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

    public TimeSpan Now => new(Steps * Step.Ticks);

    public TagList Tags { get; }

    /// <summary>One for each of <see cref="TagList.Read"/>.</summary>
    public Sensor[] Sensors { get; }

    /// <summary>One for each tag that the engine writes.</summary>
    public Valve[] Valves { get; }

    public SimulatedPlant[] Plants { get; }

    /// <summary>The faults of each device's link.</summary>
    public Conditions[] Devices { get; }

    /// <summary>When the heartbeat output last changed.</summary>
    public TimeSpan LastHeartbeat { get; set; }

    /// <summary>Runs the plants up to this step, and lets the events due by then begin or end.</summary>
    /// <exception cref="JobFailedException">A plant has blown up, or an FMU has failed.</exception>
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

            MoveValves();

            foreach (var truth in truths)
            {
                truth.Advance(moves);
            }

            Steps++;
        }
    }

    /// <summary>Makes an event begin now, whatever time it names.</summary>
    public void Inject(ScenarioEvent happening)
    {
        if (happening.Effect == Effect.Change)
        {
            PrepareChange(happening);
        }

        Schedule(happening with { At = Now });
        RunDueEvents();
    }

    /// <summary>The first step at or after a time.</summary>
    public long StepAt(TimeSpan time) => (time.Ticks + Step.Ticks - 1) / Step.Ticks;

    /// <summary>The sensor of a target that is a measurement.</summary>
    public Sensor SensorOf(Target target) => target.Owner < 0 ? Sensors[target.Loop] : Plants[target.Owner].Sensors[target.Loop];

    /// <summary>The valve of a target that is an actuator.</summary>
    public Valve ValveOf(Target target) => target.Owner < 0 ? allValves[target.Loop] : Plants[target.Owner].Valves[target.Loop];

    /// <summary>Whether a target is computed, or feeds another loop, so that the simulator has no sensor or valve for it.</summary>
    public bool IsOnlyInEngine(Target target) => target.Kind switch
    {
        Targets.Measurement => SensorOf(target).Tag.Slot < 0,
        Targets.Actuator => ValveOf(target).Tag.Slot < 0,
        _ => target.Kind == Targets.Signal,
    };

    /// <summary>Frees the FMUs. Those of a simulator that is never stopped are freed when the program ends.</summary>
    public void Stop() => Array.ForEach(truths, truth => truth.Stop());

    // Each sensor draws its own noise, so that the order in which devices are read does not matter. A switch has none.
    private static Sensor NewSensor(WiredTag tag, double noise, Random seeds) =>
        tag.Role == TagRole.Interlock || tag.Io?.Type == TagType.Bit
            ? new Sensor(tag, noise: 0, new Random(tag.Slot))
            : new Sensor(tag, noise, new Random(seeds.Next()));

    private void MoveValves()
    {
        var valves = Valves;
        for (var j = 0; j < valves.Length; j++)
        {
            moves[j] = valves[j].Move();
        }

        foreach (var linkage in Tags.Linkages)
        {
            var valve = allValves[linkage.Tag.Slot];
            valve.Demand = linkage.Follow(valve.Demand, moves, Step);
            moves[linkage.Tag.Slot] = valve.Move();
        }
    }

    // A measurement or an actuator that is no tag gets a sensor or a valve that is connected to nothing.
    private SimulatedPlant ViewOf(PlantSettings plant)
    {
        WiredTag Loose(string name, TagRole role, Interval range, double rest) =>
            new(name, role, -1, -1, null, range, "") { Nominal = rest };
        var sensors = plant.Measurements.Select(m => Sensors.ElementAtOrDefault(TagList.SlotOf(Tags.Read, $"{plant.Name}.{m.Name}"))
            ?? new Sensor(Loose(m.Name, TagRole.Measurement, m.Range, m.Setpoint), noise: 0, new Random(0)));
        var valves = plant.Actuators.Select(a => allValves.ElementAtOrDefault(TagList.SlotOf(Tags.Written, $"{plant.Name}.{a.Name}"))
            ?? new Valve(Loose(a.Name, TagRole.Actuator, a.Range, a.Nominal)));
        return new SimulatedPlant(plant, [.. sensors], [.. valves]);
    }

    private Sensor? InterlockOf(Target plant) =>
        Array.Find(Sensors, sensor => sensor.Tag.Role == TagRole.Interlock && TagList.PlantOf(sensor.Tag) == plant.Name);

    private RunningTruth? TruthOf(Target plant) => Array.Find(truths, truth => truth.Plants.Contains(plant.Name));

    private void PrepareChange(ScenarioEvent change)
    {
        var target = Target.Find(Settings, change.Target, Targets.Plant, change.Place);
        var truth = TruthOf(target) ?? throw new BadInputException($"{change.Place}{target.Name} reads no tag. Change another plant.");
        truth.Prepare(change, Settings.Plants[target.Owner]);
    }

    private void Schedule(ScenarioEvent happening)
    {
        var candidates = Target.All(Settings).Concat(Target.ParametersOf(truths));
        var target = Target.Find(candidates, happening.Target, ActsAttribute.Of(happening.Effect).On, happening.Place);
        if (happening.Effect == Effect.Trip && InterlockOf(target) is null)
        {
            throw new BadInputException(
                $"{happening.Place}{target.Name} has no interlock to trip. Add \"interlock\", with its \"io\", to the configuration.");
        }

        if (happening.Effect != Effect.Clear && IsOnlyInEngine(target))
        {
            throw new BadInputException(
                $"{happening.Place}{target.Name} is neither read from a device nor written to one. Name the tag behind it.");
        }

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
            FollowUp(due);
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

    // Hands what has begun or ended on a plant or a parameter to the part that it acts on.
    private void FollowUp(Due due)
    {
        if (due.Target.Parameter is { } parameter)
        {
            truths[due.Target.Owner].FollowParameter(parameter);
        }

        if (due.Target.Kind != Targets.Plant)
        {
            return;
        }

        var plant = Plants[due.Target.Owner];
        if (due.Event.Effect is Effect.Change or Effect.Clear)
        {
            TruthOf(due.Target)?.Follow(plant.Conditions.Find(Effect.Change), plant.Settings, moves);
        }

        var interlock = InterlockOf(due.Target)?.Conditions;
        interlock?.End(active => active.Effect == Effect.Trip);
        if (plant.Conditions.Find(Effect.Trip) is { } trip)
        {
            interlock?.Begin(trip, Now);
        }
    }

    private Conditions ConditionsOf(Target target) => target.Kind switch
    {
        Targets.Device => Devices[target.Owner],
        Targets.Plant => Plants[target.Owner].Conditions,
        Targets.Measurement => SensorOf(target).Conditions,
        Targets.Actuator => ValveOf(target).Conditions,
        _ => truths[target.Owner].Parameters[target.Parameter!],
    };

    private sealed record Due(ScenarioEvent Event, Target Target, TimeSpan Time, bool Begins);
}

using System.Runtime.CompilerServices;
using MimoRuntime.Blocks;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// What one plant does in a scan: watch its interlock, settle each loop's state, run its controller or its test, and drive its actuators.
/// Scan thread only.
/// </summary>
internal sealed partial class PlantScan : ScanStep
{
    private readonly Notices notices;
    private readonly AlarmList alarms;
    private readonly Interlock? interlock;
    private readonly PlantControl control;
    private readonly Alarm needsOtherLoops, controllerFailed, probationFailed;
    private readonly HoldReason[] obstacles;
    private readonly Signal[] loadValues;
    private readonly string layout;
    private readonly double scanSeconds;
    private readonly double periodSeconds;
    private NeighbourWatch? neighbours;
    private double secondsUntilDue;
    private bool wasDue;

    public PlantScan(ScanContext context, int number, SampleRing samples)
    {
        Settings = context.Settings.Plants[number];
        notices = context.Notices;
        Group = context.GroupOf(number);
        alarms = new AlarmList(notices, Settings.Name);
        layout = PlantLayout.Of(Settings);
        Period = Settings.Period(context.Settings.Scan);
        scanSeconds = context.ScanSeconds;
        periodSeconds = Period.TotalSeconds;
        Loops = [.. Enumerable.Range(0, Settings.Size).Select(index => new Loop(context, Settings, index, alarms))];
        Loads = [.. Settings.Loads.Select(load => new LoadChannel(context, Settings, load))];
        control = new PlantControl(Loops, Loads, periodSeconds);
        Probation = new ProbationWatch(Loops, periodSeconds);
        Profile = Settings.Profiles.Count == 0 ? null : new ProfileRun(Settings, Loops, notices);
        loadValues = [.. Settings.Loads.Select(load => context.Signals[$"{Settings.Name}.{load.Name}"])];
        Samples = samples;
        obstacles = new HoldReason[Settings.Size];
        if (Settings.Interlock is { } own)
        {
            var source = context.SourceOf($"{Settings.Name}.interlock", TagRole.Interlock, own.Value, number);
            interlock = new Interlock(own, source, alarms.Add(null, AlarmKind.Interlock, ""));
        }

        needsOtherLoops = alarms.Add(null, AlarmKind.NeedsOtherLoops,
            "holds its loops in auto: without the others they would be unstable, as with a negative relative gain.");
        controllerFailed = alarms.Add(
            null, AlarmKind.ControllerFailed, "is in manual, with safe values as outputs: its controller overflowed.");
        probationFailed = alarms.Add(null, AlarmKind.ProbationFailed, "");
    }

    public PlantSettings Settings { get; }

    /// <summary>The period of its controller and its tests.</summary>
    public TimeSpan Period { get; }

    public IReadOnlyList<Alarm> Alarms => alarms;

    public Loop[] Loops { get; }

    public LoadChannel[] Loads { get; }

    public SampleRing Samples { get; }

    /// <summary>Lets other threads read this plant as it was between two scans.</summary>
    public ChangeCounter Changes => Group.Changes;

    public ScanGroup Group { get; }

    public InstalledController? Controller => control.Controller;

    public ProbationWatch Probation { get; }

    public ProfileRun? Profile { get; }

    /// <summary>The running test, or the last one.</summary>
    public TestRun? Test { get; private set; }

    public bool IsUnderTest
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Test is { Running: true };
    }

    /// <summary>Whether its interlock holds it now. Its loops stay latched after that.</summary>
    public bool Tripped => interlock?.Tripped == true;

    /// <summary>Whether the snapshot that was loaded had its loops.</summary>
    public bool WasRestored { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeFeedback(double elapsed)
    {
        foreach (var loop in Loops)
        {
            loop.Actuator.TakeFeedback(elapsed);

            // The moves that were on their way through the controller have been made already, and making them again would be a bump.
            if (loop.Actuator.WasMoved)
            {
                loop.Actuator.WasMoved = false;
                control.Open();
            }
        }
    }

    public override void Compute(double elapsed)
    {
        secondsUntilDue -= elapsed;
        wasDue = secondsUntilDue < scanSeconds / 2;
        secondsUntilDue = wasDue ? periodSeconds : secondsUntilDue;

        if (interlock is not null || IsUnderTest)
        {
            Guard(elapsed);
        }

        Profile?.Step(elapsed);
        var closed = SettleLoops(elapsed, out var held);
        Control(closed, held);
        Drive(elapsed);
        if (Probation.IsOn && wasDue)
        {
            WatchProbation(Group.IsUnderTest ? LoopSet.None : closed);
        }
    }

    public void Record(double plantSeconds) => Samples.Add(plantSeconds, notices.NowUnixMs, Loops, loadValues, wasDue);

    /// <summary>Swaps the controller, whose block must have been built.</summary>
    /// <param name="controller">The new one.</param>
    /// <param name="asHandover">Whether it meets a standing error as a setpoint step. Otherwise only its integral acts on that.</param>
    public void Install(InstalledController? controller, bool asHandover = false)
    {
        if (asHandover)
        {
            control.PrepareHandover();
        }

        control.Install(controller);
        Probation.End();
        secondsUntilDue = 0;
    }

    /// <summary>Before the first scan. It shares what blocks it can with the plant that it follows on a reload, if there is one.</summary>
    public void InstallFirst(InstalledController? controller, PlantScan? predecessor)
    {
        var running = predecessor?.Controller;
        var carriesOn = controller?.TryShareBlockOf(running) == true;
        running?.IsHandedOn = carriesOn;
        if (carriesOn)
        {
            controller!.IsHandedOn = true;
            controller.Earlier?.TryShareBlockOf(running!.Earlier);
            control.CarryOnWith(controller);
        }
        else
        {
            Install(controller);
        }

        // The scan may take a controller on probation back, and must find the one before it built.
        _ = controller?.Earlier?.Block;
    }

    public void BeginTest(TestRun test, NeighbourWatch others)
    {
        others.Begin();
        neighbours = others;
        test.Begin(Loops, Samples.Next);
        Test = test;
        foreach (var loop in Loops)
        {
            loop.Raise(LoopEvent.TestBegun);
        }
    }

    /// <param name="failure">Why, unless its owner asked for the end.</param>
    public void EndTest(string? failure)
    {
        if (Test is not { Running: true })
        {
            return;
        }

        Test.End(failure);
        control.Open();
        foreach (var loop in Loops)
        {
            // The actuator rests where the test found the plant in balance, which is a better start than the relay's last position.
            loop.Raise(LoopEvent.TestEnded);
            loop.StartFrom = ModeTable.WantsAuto(loop.State) ? loop.Actuator.Resting : double.NaN;
        }

        Tell(EventKind.Test, "the tuning test has ended.");
        if (failure is not null)
        {
            Tell(EventKind.Test, failure);
        }
    }

    /// <summary>For the last scan before a stop: the safe values at once, with the modes left as they are for the next start.</summary>
    public void Stop()
    {
        foreach (var loop in Loops)
        {
            loop.Actuator.Stop();
        }
    }

    private void Guard(double elapsed)
    {
        interlock?.Update(HasAnyOutput() ? elapsed : 0);
        if (Tripped)
        {
            Trip(HoldReason.Interlock, "The interlock tripped.");
        }
        else if (IsUnderTest && (Test!.Obstacle(Loops) ?? neighbours!.Obstacle()) is { } obstacle)
        {
            EndTest(obstacle);
        }
    }

    private bool HasAnyOutput()
    {
        foreach (var loop in Loops)
        {
            if (loop.Actuator.Ready)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Returns the loops that the controller runs in this scan.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LoopSet SettleLoops(double elapsed, out LoopSet held)
    {
        var common = HoldReason.None;
        if (Controller is null || interlock is { Known: false })
        {
            common = Controller is null ? HoldReason.NoController : HoldReason.Starting;
        }

        var loops = Loops;
        var wanted = LoopSet.None;
        for (var i = 0; i < loops.Length; i++)
        {
            var own = loops[i].Obstacle(elapsed);
            var obstacle = own == HoldReason.None ? common : own;
            obstacles[i] = obstacle;
            if (obstacle == HoldReason.None && ModeTable.WantsAuto(loops[i].State))
            {
                wanted = wanted.With(i);
            }
        }

        wanted = IsUnderTest && !Test!.ClosedLoop ? LoopSet.None : wanted;
        var closed = wanted.IsEmpty || control.CanRun(wanted) ? wanted : LoopSet.None;
        needsOtherLoops.Set(closed != wanted);
        held = LoopSet.None;
        for (var i = 0; i < loops.Length; i++)
        {
            var loop = loops[i];
            loop.Settle((wanted - closed).Has(i) ? HoldReason.NeedsOtherLoops : obstacles[i]);
            loop.CheckDeviation(elapsed);
            if (loop.State == LoopState.Hold && loop.Actuator.Obstacle != HoldReason.InnerLoopOpen)
            {
                held = held.With(i);
            }
        }

        return closed;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Control(LoopSet closed, LoopSet held)
    {
        if (!control.Step(closed, held, wasDue, IsUnderTest && Test!.ClosedLoop ? Test : null))
        {
            control.Reset();
            controllerFailed.Pulse();
            Trip(HoldReason.ControllerFailed, "The controller overflowed.");
        }
        else if (IsUnderTest && wasDue)
        {
            Test!.Step(Loops, control.Measurements, control.Demands);
        }
        else if (wasDue)
        {
            control.SendDemands(closed);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Drive(double elapsed)
    {
        // Nothing is written until the interlock is known, since it may be holding the outputs at their safe values.
        var mayWrite = interlock is not { Known: false };
        foreach (var loop in Loops)
        {
            if (loop.IsAtSafe)
            {
                loop.Actuator.GoToSafe();
            }

            if (mayWrite || loop.IsAtSafe)
            {
                loop.Actuator.Drive(ModeTable.DriverIn(loop.State), elapsed);
            }
        }
    }

    private void WatchProbation(LoopSet watched)
    {
        if (Probation.Judge(watched) is { } fault)
        {
            var earlier = Controller!.Earlier;
            Probation.TakeBack(hasEarlierController: earlier is not null);
            Install(earlier);
            probationFailed.Detail = fault;
            probationFailed.Pulse();
        }
        else if (Probation.Passed)
        {
            Probation.End();
            Tell(EventKind.Controller, "the new controller has passed its probation.");
        }
    }

    private void Trip(HoldReason reason, string testFailure)
    {
        EndTest(testFailure);
        foreach (var loop in Loops)
        {
            loop.Trip(reason);
        }
    }

    private void Tell(EventKind kind, string text) => notices.Post(kind, Settings.Name, null, text);
}

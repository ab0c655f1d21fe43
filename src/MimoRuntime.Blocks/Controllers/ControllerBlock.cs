using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// A controller stepped at a fixed scan, with anti-windup. It starts at rest with every signal zero and every loop closed.
/// A step does not allocate. One thread at a time may use it.
/// </summary>
/// <remarks>
/// A loop is closed, held or open. A held loop expects to carry on: through a brief hold it runs on its last values, and after that its
/// state stands still. An open loop starts afresh when it is closed again.
/// </remarks>
public abstract partial class ControllerBlock
{
    private protected LoopLinks Links;

    /// <summary>The feedback controller's last output for each actuator.</summary>
    private protected LoopValues Outputs;

    /// <summary>What the loops that do not run have left in each actuator's output. It stays there.</summary>
    private protected LoopValues Parked;

    /// <summary><see cref="Running"/>, to pick the lanes of a vector.</summary>
    private protected LoopValues RunningMask;

    private readonly FeedforwardBlock? feedforward;
    private LoopValues feedforwardMoves;
    private LoopSet running;

    private protected ControllerBlock(ControllerPlan plan, double scan)
    {
        Size = plan.Controller.Size;
        Pace = new ControllerPace(plan.Controller, scan);
        Sharing = new LoopSharing(plan);
        Links = new LoopLinks(Size);
        Links.Arrange(LoopSet.All(Size), LoopSet.None);
        SetRunning(Closed);
        makeUpRate = 1.0 / Enumerable.Range(0, Size).Min(Pace.GlideScans);
        if (plan.Controller.Feedforward is { } matrix)
        {
            var allIntegrate = Enumerable.Range(0, Size).All(loop => ControllerPace.ResponseTime(plan.Controller, loop) is not null);
            feedforward = new FeedforwardBlock(matrix, scan, Enumerable.Range(0, Size).Max(Pace.ResponseScans), allIntegrate);
        }
    }

    /// <summary>The number of loops.</summary>
    public int Size { get; }

    internal ControllerPace Pace { get; }

    internal LoopSet Closed => Links.Closed;

    internal LoopSet Held => Links.Held;

    /// <summary>The loops whose state moves: those that are closed, or only briefly held.</summary>
    private protected LoopSet Running => running;

    /// <summary>All other loops.</summary>
    private protected LoopSet Stopped { get; private set; }

    private protected LoopSharing Sharing { get; }

    /// <summary>Samples a controller for a scan period.</summary>
    public static ControllerBlock Build(Controller controller, TimeSpan scan) => Build(controller, controller.TimeUnit.Count(scan));

    /// <summary>Advances one scan.</summary>
    /// <param name="setpoints">One per loop.</param>
    /// <param name="measurements">One per loop.</param>
    /// <param name="actuators">
    /// In: the values really applied since the last step, after any limits. Out: the new demands. Passing them on unchanged gives the
    /// linear controller.
    /// </param>
    public void Step(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, Span<double> actuators) =>
        Advance(setpoints, measurements, actuators);

    /// <summary>The feedback controller as sampled, errors to actuators, at z = e^(s·scan); s is in the controller's time unit.</summary>
    public abstract Matrix<Complex> Response(Complex s);

    /// <summary>Samples a controller for a scan period given in its own time unit.</summary>
    internal static ControllerBlock Build(Controller controller, double scan) => Build(new ControllerPlan(controller), scan);

    internal static ControllerBlock Build(ControllerPlan plan, double scan) => plan.Controller switch
    {
        TwoDofController twoDof => new TwoDofBlock(plan, twoDof, scan),
        var diagonal => new DiagonalBlock(plan, (DiagonalController)diagonal, scan),
    };

    /// <summary>Whether these loops can run while the others do not.</summary>
    internal bool CanRun(LoopSet loops) => Sharing.CanRun(loops);

    internal abstract bool HasIntegral(int loop);

    /// <summary>Call it in every scan, whatever the modes, before <see cref="Arrange"/> and <see cref="Step"/>.</summary>
    /// <param name="loads">Each measured load less its nominal value; NaN while it is bad.</param>
    internal void StepLoads(ReadOnlySpan<double> loads) => feedforward?.Step(loads, inUse: !(Closed | Held).IsEmpty, ref feedforwardMoves);

    internal double FeedforwardMove(int loop) => feedforwardMoves[loop];

    /// <summary>The actuator's value once the proportional and derivative parts have gone. The loop must not be open.</summary>
    internal double RestingValue(int loop) => RestingOutput(loop) + feedforwardMoves[loop];

    /// <summary>Changes which loops are closed and which are held, without a bump. An open loop cannot be held, and stays open.</summary>
    /// <param name="closed">The loops to run from now on.</param>
    /// <param name="held">The loops whose actuators stand still for now. All others are open.</param>
    /// <param name="now">Where the plant is.</param>
    internal void Arrange(LoopSet closed, LoopSet held, in OperatingPoint now)
    {
        var engaged = Closed | Held;
        var returning = closed & Held;
        Links.Arrange(closed, held & engaged);
        Run(Closed | (Running & Held), atOnce: engaged.IsEmpty);
        for (var i = 0; i < Size; i++)
        {
            if (returning.Has(i))
            {
                Links.BeginGlide(i, now, Math.Clamp(Links.Glides[i].HeldScans, 1, Pace.ResponseScans(i)));
            }
            else if ((closed - engaged).Has(i))
            {
                Join(i, now);
            }
        }
    }

    /// <summary>Takes the closed loops to have been held for so many scans, as while the runtime was down.</summary>
    internal void Interrupt(int scans)
    {
        Links.Arrange(LoopSet.None, Held | Closed);
        for (var i = 0; i < Size; i++)
        {
            Links.Glides[i].CountAsHeldFor(Held.Has(i) ? Math.Max(Links.Glides[i].HeldScans, scans) : 0);
        }
    }

    /// <summary>Opens every loop and forgets the past.</summary>
    internal void Stop()
    {
        Links.Arrange(LoopSet.None, LoopSet.None);
        SetRunning(LoopSet.None);
        lastLimited = LoopSet.None;
        for (var i = 0; i < Size; i++)
        {
            Links.Start(i, setpoint: 0, measurement: 0, demand: 0);
            SetSaturation(i, 0);
        }

        Outputs = default;
        Parked = default;
        makeUps = default;
        feedforwardMoves = default;
        feedforward?.Reset();
        Forget();
    }

    /// <summary>Counts, saves or loads all that the next step depends on.</summary>
    internal void Transfer(ref StateCursor state)
    {
        state.Keep(ref running);
        if (state.IsLoading)
        {
            SetRunning(running);
        }

        state.Keep(ref lastLimited);
        state.Keep(ref saturated);
        state.Keep(ref isMakingUp);
        state.Keep(Outputs[..Size]);
        state.Keep(Parked[..Size]);
        state.Keep(feedforwardMoves[..Size]);
        state.Keep(makeUps[..Size]);
        state.Keep(saturations[..Size]);
        Links.Transfer(ref state);
        Sharing.Transfer(ref state);
        feedforward?.Transfer(ref state);
        TransferOwn(ref state);
    }

    /// <summary>
    /// One step: <see cref="TakeSignals"/>, then the shortfalls back into the integral action, then <see cref="Outputs"/> from the links,
    /// and last <see cref="GiveDemands"/>.
    /// </summary>
    private protected abstract void Advance(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, Span<double> actuators);

    /// <summary>Returns whether the step is undisturbed: no limit, hold, glide or change of gain is at work, or still dying away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected bool TakeSignals(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> applied)
    {
        var size = Size;
        var gotAllDemands = Links.Take(setpoints[..size], measurements[..size], applied[..size]);
        if (gotAllDemands && (Links.Gliding | Held | saturated | lastLimited).IsEmpty && !isMakingUp && !Sharing.IsInUse)
        {
            return true;
        }

        FollowDisturbances();
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected void GiveDemands(Span<double> actuators, bool isUndisturbed)
    {
        if (!isUndisturbed)
        {
            MakeUpForLimits();
        }

        actuators = actuators[..Size];
        Links.Give(0, Outputs.Get(0) + feedforwardMoves.Get(0), actuators);
        if (actuators.Length > Lanes.Count)
        {
            GiveFurtherVectors(actuators);
        }
    }

    /// <summary>Adds what a loop put into each output when it last ran.</summary>
    private protected abstract void AddLastShare(int loop, Span<double> outputs);

    /// <summary>Starts a loop afresh, at rest on its link's values and with this output. The other outputs do not move.</summary>
    private protected abstract void Start(int loop, double output);

    private protected abstract double RestingOutput(int loop);

    /// <summary>How far beyond its limit each unit of a loop's standing error holds the demand.</summary>
    private protected abstract double ExcessPerError(int loop);

    /// <summary>Carries on as if the loop had been saturated with its setpoint so much higher. No other actuator moves.</summary>
    /// <param name="loop">The loop.</param>
    /// <param name="change">By how much.</param>
    /// <param name="makeUpChanges">What the free actuators' making up changes by, which their own outputs must offset.</param>
    private protected abstract void ShiftSetpoint(int loop, double change, ReadOnlySpan<double> makeUpChanges);

    private protected abstract void Forget();

    private protected abstract void TransferOwn(ref StateCursor state);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FollowDisturbances()
    {
        Links.StepGlides();
        FollowHolds();
        FollowLimits();
        Sharing.Step();
    }

    private void GiveFurtherVectors(Span<double> actuators)
    {
        for (var first = Lanes.Count; first < actuators.Length; first += Lanes.Count)
        {
            Links.Give(first, Outputs.Get(first) + feedforwardMoves.Get(first), actuators);
        }
    }

    private void SetRunning(LoopSet loops)
    {
        running = loops;
        Stopped = LoopSet.All(Size) - loops;
        loops.WriteMask(ref RunningMask);
    }

    private void Run(LoopSet loops, bool atOnce)
    {
        SetRunning(loops);
        Sharing.ChangeOver(loops, atOnce ? 0 : Pace.ChangeOverScans);
        Parked = default;
        for (var i = 0; i < Size; i++)
        {
            if (!loops.Has(i))
            {
                AddLastShare(i, Parked);
            }
        }
    }

    private void Join(int loop, in OperatingPoint now)
    {
        // With a resting value, the loop starts as if it had been at its setpoint, and the true error then glides in.
        var hasRestingValue = !double.IsNaN(now.RestingValues[loop]);
        var measurement = hasRestingValue ? now.Setpoints[loop] : now.Measurements[loop];
        var demand = hasRestingValue ? now.RestingValues[loop] : now.Actuators[loop];
        Links.Start(loop, now.Setpoints[loop], measurement, demand);
        SetSaturation(loop, 0);
        Start(loop, demand - feedforwardMoves[loop]);
        if (hasRestingValue)
        {
            Links.BeginGlide(loop, now, Pace.GlideScans(loop));
        }
    }

    private void FollowHolds()
    {
        for (var i = 0; i < Size; i++)
        {
            if (!(Held - Closed).Has(i))
            {
                continue;
            }

            Links.Glides[i].CountHeldScan();
            if (running.Has(i) && Links.Glides[i].HeldScans > Pace.BridgedScans)
            {
                Run(running.Without(i), atOnce: false);
            }
        }
    }
}

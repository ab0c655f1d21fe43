using System.Numerics;
using System.Runtime.CompilerServices;

namespace MimoRuntime.Blocks;

/// <summary>
/// What lies between a controller's loops and the plant: the signals as the controller sees them, and their glides after a hold. It is a
/// mutable struct, to be kept in a field and never copied.
/// </summary>
internal struct LoopLinks(int size)
{
    /// <summary>As the controller last saw them.</summary>
    public LoopValues Setpoints, Measurements;

    /// <summary>What each closed loop's setpoint changed by in this scan.</summary>
    public LoopValues SetpointChanges;

    /// <summary>What each actuator was last asked for, before any limit.</summary>
    public LoopValues Demands;

    /// <summary>What each actuator got, less what it was asked for. Zero for an open loop.</summary>
    public LoopValues Shortfalls;

    /// <summary>Added to the controller's output while it glides.</summary>
    public LoopValues ActuatorOffsets;

    private readonly LoopSet all = LoopSet.All(size);
    private LoopSet closed, held, gliding;
    private LoopValues closedMask, engagedMask;
    private LoopValues setpointOffsets, measurementOffsets;

    public Glide[] Glides { get; } = new Glide[size];

    public readonly LoopSet Closed => closed;

    public readonly LoopSet Held => held;

    public readonly LoopSet Gliding => gliding;

    public void Arrange(LoopSet closedLoops, LoopSet heldLoops)
    {
        closed = closedLoops;
        held = heldLoops;
        closed.WriteMask(ref closedMask);
        (closed | held).WriteMask(ref engagedMask);
    }

    /// <summary>Takes this scan's values for the closed loops, and returns whether every actuator got its demand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> applied)
    {
        var gotAllDemands = TakeVector(0, setpoints, measurements, applied);
        if (applied.Length > Lanes.Count)
        {
            gotAllDemands &= TakeFurtherVectors(setpoints, measurements, applied);
        }

        return gotAllDemands;
    }

    /// <summary>After <see cref="Take"/>: hides what remains of each glide's offsets from the controller.</summary>
    public void StepGlides()
    {
        for (var i = 0; i < size; i++)
        {
            if (!(gliding & closed).Has(i))
            {
                continue;
            }

            var remaining = Glides[i].Step();
            setpointOffsets[i] *= remaining;
            measurementOffsets[i] *= remaining;
            ActuatorOffsets[i] *= remaining;
            Setpoints[i] += setpointOffsets[i];
            SetpointChanges[i] += setpointOffsets[i];
            Measurements[i] += measurementOffsets[i];
            gliding = Glides[i].IsUnderWay ? gliding : gliding.Without(i);
        }
    }

    /// <summary>Turns one vector of the controller's outputs into demands, and gives those of the closed loops to the actuators.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Give(int first, Vector<double> outputs, Span<double> actuators)
    {
        var demands = outputs + ActuatorOffsets.Get(first);
        Demands.Set(first, demands);
        if (closed != all)
        {
            demands = Vector.ConditionalSelect(closedMask.Get(first), demands, Lanes.Load(actuators, first));
        }

        Lanes.Store(demands, actuators, first);
    }

    /// <summary>Starts a loop afresh on these values.</summary>
    public void Start(int loop, double setpoint, double measurement, double demand)
    {
        Setpoints[loop] = setpoint;
        Measurements[loop] = measurement;
        Demands[loop] = demand;
        ActuatorOffsets[loop] = 0;
        Glides[loop] = default;
        gliding = gliding.Without(loop);
    }

    /// <summary>Begins a glide from what the controller last saw and asked for, to where the plant is.</summary>
    public void BeginGlide(int loop, in OperatingPoint now, int scans)
    {
        setpointOffsets[loop] = Setpoints[loop] - now.Setpoints[loop];
        measurementOffsets[loop] = Measurements[loop] - now.Measurements[loop];
        ActuatorOffsets[loop] += now.Actuators[loop] - Demands[loop];
        Demands[loop] = now.Actuators[loop];
        Glides[loop].Begin(scans);
        gliding = gliding.With(loop);
    }

    public void Transfer(ref StateCursor state)
    {
        state.Keep(Setpoints[..size]);
        state.Keep(Measurements[..size]);
        state.Keep(Demands[..size]);
        state.Keep(ActuatorOffsets[..size]);
        state.Keep(setpointOffsets[..size]);
        state.Keep(measurementOffsets[..size]);
        state.Keep(ref gliding);
        state.Keep(ref closed);
        state.Keep(ref held);
        if (state.IsLoading)
        {
            Arrange(closed, held);
        }

        for (var i = 0; i < size; i++)
        {
            Glides[i].Transfer(ref state);
        }
    }

    private bool TakeFurtherVectors(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> applied)
    {
        var gotAllDemands = true;
        for (var first = Lanes.Count; first < applied.Length; first += Lanes.Count)
        {
            gotAllDemands &= TakeVector(first, setpoints, measurements, applied);
        }

        return gotAllDemands;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeVector(int first, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> applied)
    {
        var isClosed = closedMask.Get(first);
        var shortfall = (Lanes.Load(applied, first) - Demands.Get(first)) & engagedMask.Get(first);
        var lastSetpoint = Setpoints.Get(first);
        var setpoint = Vector.ConditionalSelect(isClosed, Lanes.Load(setpoints, first), lastSetpoint);
        Measurements.Set(first, Vector.ConditionalSelect(isClosed, Lanes.Load(measurements, first), Measurements.Get(first)));
        Setpoints.Set(first, setpoint);
        SetpointChanges.Set(first, setpoint - lastSetpoint);
        Shortfalls.Set(first, shortfall);
        return shortfall == Vector<double>.Zero;
    }
}

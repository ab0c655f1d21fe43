using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>A loop's setpoint, and the working setpoint that follows it along the ramp. Scan thread only.</summary>
internal sealed class LoopSetpoint
{
    private readonly Interval range;
    private readonly bool hasRamp;
    private readonly double rampStep;
    private readonly Signal signal;
    private double value;

    // Until a ramp has met a measurement, it does not know where to start from.
    private bool rampHasStarted;

    public LoopSetpoint(MeasurementSettings settings, Signal signal, double scanSeconds)
    {
        this.signal = signal;
        range = settings.Range;
        rampStep = settings.RampPerSecond * scanSeconds ?? double.PositiveInfinity;
        hasRamp = double.IsFinite(rampStep);
        value = settings.Setpoint;
        Working = value;
    }

    /// <summary>As last set, by an operator, a profile or an outer loop.</summary>
    public double Value
    {
        get => value;
        set => this.value = range.Clamp(value);
    }

    /// <summary>What the controller gets.</summary>
    public double Working
    {
        get;
        private set
        {
            field = value;
            signal.Set(value, Quality.Good);
        }
    }

    /// <summary>Its value in the snapshot that was loaded, which may lie outside today's range; NaN if there was none.</summary>
    public double Retained { get; private set; } = double.NaN;

    /// <summary>Advances one scan.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step(LoopState state, bool isEngaged, InputChannel measurement)
    {
        if (hasRamp)
        {
            StepRamp(state, isEngaged, measurement.Value);
        }
        else if (Working != value)
        {
            Working = value;
        }
    }

    public void Transfer(StateVisitor state)
    {
        var reached = state.IsLoading ? double.NaN : Working;
        state.Keep("setpoint", ref value);
        if (state.Takes(Freshness.Recent))
        {
            state.Keep("workingSetpoint", ref reached);
            state.Keep("rampHasStarted", ref rampHasStarted);
        }

        if (state.IsLoading)
        {
            Retained = value;
            value = range.Clamp(value);
            Working = double.IsNaN(reached) ? value : range.Clamp(reached);
        }
    }

    private void StepRamp(LoopState state, bool isEngaged, double measurement)
    {
        // A ramp waits at the measurement while the loop is open, so that auto starts from where the plant is.
        var isOpen = !isEngaged && state is not (LoopState.Auto or LoopState.TestFromAuto or LoopState.TestFromManual);
        if ((isOpen || !rampHasStarted) && !double.IsNaN(measurement))
        {
            Working = range.Clamp(measurement);
            rampHasStarted = true;
        }

        if (state == LoopState.Auto)
        {
            Working = Math.Clamp(value, Working - rampStep, Working + rampStep);
        }
    }
}

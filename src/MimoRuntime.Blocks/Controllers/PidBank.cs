using System.Numerics;
using System.Runtime.CompilerServices;

namespace MimoRuntime.Blocks;

/// <summary>
/// A plant's PID or PI/Lead loops, stepped side by side in vectors. The caller keeps the integrals. It is a mutable struct, to be kept in
/// a field or a variable and never copied.
/// </summary>
internal struct PidBank
{
    private LoopValues halfIntegrals, proportionalGains, derivativeGains, derivativeDecays, proportionalReliefs, derivativeReliefs;
    private LoopValues lastSetpoints, lastErrors, derivatives;

    public PidBank(ReadOnlySpan<SampledLoop> loops)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            halfIntegrals[i] = loops[i].HalfIntegral;
            proportionalGains[i] = loops[i].ProportionalGain;
            derivativeGains[i] = loops[i].DerivativeGain;
            derivativeDecays[i] = loops[i].DerivativeDecay;
            proportionalReliefs[i] = loops[i].ProportionalRelief;
            derivativeReliefs[i] = loops[i].DerivativeRelief;
        }
    }

    /// <summary>The proportional and the derivative part. At rest on the setpoint, both are zero.</summary>
    public readonly double Direct(int loop) => proportionalGains[loop] * lastErrors[loop] + derivatives[loop];

    /// <summary>Advances one vector of loops by one scan, and returns what to add to their integrals.</summary>
    /// <param name="first">The loop in the first lane.</param>
    /// <param name="setpoint">For a loop that does not run, the one that it last had.</param>
    /// <param name="measurement">Likewise.</param>
    /// <param name="running">All bits set in the lanes of the loops that run.</param>
    /// <param name="direct">The proportional and the derivative part.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Step(
        int first, Vector<double> setpoint, Vector<double> measurement, Vector<double> running, out Vector<double> direct)
    {
        var error = setpoint - measurement;
        var lastError = lastErrors.Get(first);
        var derivative = derivatives.Get(first);
        var setpointChange = setpoint - lastSetpoints.Get(first);
        var integralChange = halfIntegrals.Get(first) * (error + lastError) - proportionalReliefs.Get(first) * setpointChange;
        var derivativeChange = derivativeGains.Get(first) * (error - lastError) - derivativeReliefs.Get(first) * setpointChange
            - derivativeDecays.Get(first) * derivative;
        derivative = Lanes.Cut(derivative + (derivativeChange & running));
        direct = proportionalGains.Get(first) * error + derivative;
        derivatives.Set(first, derivative);
        lastSetpoints.Set(first, setpoint);
        lastErrors.Set(first, error);
        return integralChange & running;
    }

    /// <summary>Carries on as if setpoint and measurement had always been these.</summary>
    public void Start(int loop, double setpoint, double measurement)
    {
        lastSetpoints[loop] = setpoint;
        lastErrors[loop] = setpoint - measurement;
        derivatives[loop] = 0;
    }

    /// <summary>Carries on as if the setpoint had always been so much higher.</summary>
    public void ShiftSetpoint(int loop, double change)
    {
        lastSetpoints[loop] += change;
        lastErrors[loop] += change;
    }

    public void Transfer(int size, ref StateCursor state)
    {
        state.Keep(lastSetpoints[..size]);
        state.Keep(lastErrors[..size]);
        state.Keep(derivatives[..size]);
    }
}

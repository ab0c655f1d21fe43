using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>Diagonal loops with an optional decoupler: u = bias + P(s)·(integral + proportional + derivative).</summary>
/// <remarks>
/// Only the integrals and the biases are sums. Anti-windup acts on the biases, behind the decoupler, so that its dead times and lags are
/// not part of the anti-windup loop.
/// </remarks>
internal sealed class DiagonalBlock : ControllerBlock
{
    private readonly double scan;
    private readonly MatrixBlock? decoupler;
    private readonly double[,] staticDecoupler;
    private readonly SampledLoop[] loops;
    private PidBank pids;
    private LoopValues integrals, biases;

    // Each loop's output, before the decoupler.
    private LoopValues loopOutputs;
    private LoopValues integralChanges, directParts;

    public DiagonalBlock(ControllerPlan plan, DiagonalController controller, double scan)
        : base(plan, scan)
    {
        this.scan = scan;
        loops = [.. controller.Loops.Select(loop => new SampledLoop(loop, scan))];
        pids = new PidBank(loops);
        decoupler = controller.Decoupler is { } matrix ? new MatrixBlock(matrix, scan, Hold.Linear, SampleWidth.Compact) : null;
        staticDecoupler = controller.StaticMixing().ToArray();
    }

    public override Matrix<Complex> Response(Complex s)
    {
        var diagonal = Matrix<Complex>.Build.DenseDiagonal(Size, Size, i => loops[i].Response(s * scan));
        return decoupler is null ? diagonal : decoupler.Response(s) * diagonal;
    }

    internal override bool HasIntegral(int loop) => loops[loop].ResetRate != 0;

    private protected override void Advance(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, Span<double> actuators)
    {
        var isUndisturbed = TakeSignals(setpoints, measurements, actuators);
        StepLoops(0);
        for (var first = Lanes.Count; first < Size; first += Lanes.Count)
        {
            StepLoops(first);
        }

        if (!isUndisturbed)
        {
            BackCalculate();
            Sharing.Scale(integralChanges);
            Sharing.Scale(directParts);
            BypassDecoupler();
        }

        Integrate(0);
        for (var first = Lanes.Count; first < Size; first += Lanes.Count)
        {
            Integrate(first);
        }

        decoupler?.StepColumns(Stopped, loopOutputs, Outputs);
        GiveDemands(actuators, isUndisturbed);
    }

    private protected override void AddLastShare(int loop, Span<double> outputs)
    {
        if (decoupler is null)
        {
            outputs[loop] += loopOutputs[loop];
        }
        else
        {
            decoupler.AddLastResults(loop, outputs);
        }
    }

    private protected override void Start(int loop, double output)
    {
        AddLastShare(loop, biases);
        decoupler?.Reset(loop);
        loopOutputs[loop] = 0;

        var directBefore = pids.Direct(loop);
        pids.Start(loop, Links.Setpoints[loop], Links.Measurements[loop]);
        KeepLoopOutputs(loop, pids.Direct(loop) - directBefore);
        integrals[loop] = 0;
        for (var other = 0; other < Size; other++)
        {
            integrals[loop] -= Sharing.Gain(loop, other) * pids.Direct(other);
        }

        biases[loop] += output - Outputs[loop];
        Outputs[loop] = output;
    }

    private protected override double RestingOutput(int loop)
    {
        Span<double> outputs = stackalloc double[Limits.PlantSize];
        for (var i = 0; i < Size; i++)
        {
            // A held loop will run again, so its proportional part will go too.
            if ((Closed | Held).Has(i))
            {
                outputs[loop] += staticDecoupler[loop, i] * integrals[i];
            }
            else
            {
                AddLastShare(i, outputs);
            }
        }

        return biases[loop] + outputs[loop];
    }

    private protected override double ExcessPerError(int loop) =>
        staticDecoupler[loop, loop] * Sharing.Gain(loop, loop) * loops[loop].ExcessPerError;

    private protected override void ShiftSetpoint(int loop, double change, ReadOnlySpan<double> makeUpChanges)
    {
        pids.ShiftSetpoint(loop, change);
        KeepLoopOutputs(loop, loops[loop].ProportionalGain * change);
        biases[loop] += ExcessPerError(loop) * change;
        for (var i = 0; i < Size; i++)
        {
            biases[i] -= makeUpChanges[i];
        }
    }

    private protected override void Forget()
    {
        decoupler?.Reset();
        for (var i = 0; i < Size; i++)
        {
            pids.Start(i, setpoint: 0, measurement: 0);
        }

        integrals = default;
        biases = default;
        loopOutputs = default;
    }

    private protected override void TransferOwn(ref StateCursor state)
    {
        pids.Transfer(Size, ref state);
        state.Keep(integrals[..Size]);
        state.Keep(biases[..Size]);
        state.Keep(loopOutputs[..Size]);
        decoupler?.Transfer(ref state);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StepLoops(int first)
    {
        var change = pids.Step(first, Links.Setpoints.Get(first), Links.Measurements.Get(first), RunningMask.Get(first), out var direct);
        integralChanges.Set(first, change);
        directParts.Set(first, direct);
    }

    /// <summary>Sums up the loops' outputs, and gives the actuators all but what the decoupler adds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Integrate(int first)
    {
        var isRunning = RunningMask.Get(first);
        var integral = integrals.Get(first) + (integralChanges.Get(first) & isRunning);
        var loopOutput = Vector.ConditionalSelect(isRunning, integral + directParts.Get(first), loopOutputs.Get(first));
        var steady = biases.Get(first) + Parked.Get(first);
        integrals.Set(first, integral);
        loopOutputs.Set(first, loopOutput);
        Outputs.Set(first, decoupler is null ? steady + (loopOutput & isRunning) : steady);
    }

    /// <summary>
    /// Back-calculation anti-windup, with the integral time as the tracking time. A lasting limit leaves the demand beyond it by just the
    /// proportional part. The free actuators' biases follow, at the steady-state gains.
    /// </summary>
    private void BackCalculate()
    {
        Span<double> corrections = stackalloc double[Limits.PlantSize];
        for (var i = 0; i < Size; i++)
        {
            corrections[i] = loops[i].ResetRate * Links.Shortfalls[i];
        }

        Sharing.Compensate(Running, Limited & Running, corrections);
        for (var i = 0; i < Size; i++)
        {
            biases[i] += corrections[i];
        }
    }

    /// <summary>
    /// The integral of a saturated loop goes round the decoupler, straight to the biases. Otherwise it would ramp for as long as the limit
    /// lasts, and the ramp's tail in the decoupler's lags would be windup that nothing takes back.
    /// </summary>
    private void BypassDecoupler()
    {
        for (var loop = 0; loop < Size; loop++)
        {
            var bypassing = Running.Has(loop) ? Saturation(loop) * integralChanges[loop] : 0;
            integralChanges[loop] -= bypassing;
            for (var row = 0; bypassing != 0 && row < Size; row++)
            {
                biases[row] += staticDecoupler[row, loop] * bypassing;
            }
        }
    }

    /// <summary>Offsets a jump in one loop's proportional and derivative part, so that no loop's output moves.</summary>
    private void KeepLoopOutputs(int loop, double jump)
    {
        for (var i = 0; i < Size; i++)
        {
            integrals[i] -= Sharing.Gain(i, loop) * jump;
        }
    }
}

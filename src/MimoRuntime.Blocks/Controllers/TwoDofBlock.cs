using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>The two-degree-of-freedom structure, in deviations from where each loop was closed.</summary>
/// <remarks>
/// The feedback f = (I − Td)⁻¹·Q·e runs as f = Q·e + Td·f, and Td is fed with the f that the actuators really got (external reset).
/// Every block is stable, so nothing winds up.
/// </remarks>
internal sealed class TwoDofBlock : ControllerBlock
{
    private readonly MatrixBlock setpoint, reference, feedback, load;
    private readonly MatrixBlock[] blocks;
    private readonly double[,] staticSetpoint, staticFeedback;
    private readonly double[] approachRates;
    private readonly List<double[]> states = [];

    private readonly double[] measurementOrigins, actuatorOrigins;

    // How far each loop's setpoint still is from where the loop was closed. It decays, so that closing gives no kick.
    private readonly double[] approaches;

    // The inputs of Hr and of Cs. They differ while the running loops have another gain, for want of the others.
    private readonly double[] referenceInputs, setpointInputs;

    // The part of each error that passes Q at its steady-state gain: see ShiftSetpoint.
    private readonly double[] errorShifts;

    // The part of each output that is not feedback.
    private readonly double[] openLoopParts;
    private readonly double[] resets;
    private readonly double[] work;

    public TwoDofBlock(ControllerPlan plan, TwoDofController controller, double scan)
        : base(plan, scan)
    {
        setpoint = Sample(controller.Setpoint, Hold.Linear);

        // Holding the actuators between scans delays the plant by half a scan, and the reference must wait for it.
        reference = Sample(TransferMatrix.Diagonal([.. controller.Reference.Select(h => h.Delayed(scan / 2))]), Hold.Linear);
        feedback = Sample(controller.Feedback, Hold.Linear);
        load = Sample(TransferMatrix.Diagonal(controller.Load), Hold.Constant);
        blocks = [setpoint, reference, feedback, load];
        staticSetpoint = controller.Setpoint.StaticGain().ToArray();
        staticFeedback = controller.Feedback.StaticGain().ToArray();
        approachRates = [.. Enumerable.Range(0, Size).Select(i => scan / (scan + ControllerPace.ResponseTime(controller, i)!.Value))];
        measurementOrigins = NewState();
        actuatorOrigins = NewState();
        approaches = NewState();
        referenceInputs = NewState();
        setpointInputs = NewState();
        errorShifts = NewState();
        openLoopParts = NewState();
        resets = NewState();
        work = new double[Lanes.Padded(Size)];

        MatrixBlock Sample(TransferMatrix matrix, Hold hold) => new(matrix, scan, hold, SampleWidth.Compact);

        double[] NewState()
        {
            states.Add(new double[Lanes.Padded(Size)]);
            return states[^1];
        }
    }

    public override Matrix<Complex> Response(Complex s)
    {
        var loads = load.Response(s);
        return Matrix<Complex>.Build.DenseDiagonal(Size, Size, i => 1 / (1 - loads[i, i])) * feedback.Response(s);
    }

    internal override bool HasIntegral(int loop) => true;

    private protected override void Advance(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, Span<double> actuators)
    {
        var isUndisturbed = TakeSignals(setpoints, measurements, actuators);
        ExternalReset();
        FollowSetpoints();
        for (var i = 0; i < Size; i++)
        {
            Outputs[i] = openLoopParts[i] + resets[i];
        }

        AnswerErrors();
        GiveDemands(actuators, isUndisturbed);
    }

    private protected override void AddLastShare(int loop, Span<double> outputs)
    {
        setpoint.AddLastResults(loop, outputs);
        feedback.AddLastResults(loop, outputs);
        AddErrorShift(loop, outputs);
    }

    private protected override void Start(int loop, double output)
    {
        AddLastShare(loop, actuatorOrigins);
        foreach (var block in blocks)
        {
            block.Reset(loop);
        }

        measurementOrigins[loop] = Links.Measurements[loop];
        approaches[loop] = Links.Measurements[loop] - Links.Setpoints[loop];
        referenceInputs[loop] = setpointInputs[loop] = errorShifts[loop] = 0;

        // What the loop's integral had built up, and the step to the new output, both become part of its origin.
        var shift = resets[loop] + output - Outputs[loop];
        actuatorOrigins[loop] += shift;
        openLoopParts[loop] += shift;
        resets[loop] = 0;
        Outputs[loop] = output;
    }

    private protected override double RestingOutput(int loop)
    {
        var output = actuatorOrigins[loop] + Parked[loop] + resets[loop];
        for (var i = 0; i < Size; i++)
        {
            output += Running.Has(i) ? staticSetpoint[loop, i] * setpointInputs[i] : 0;
        }

        return output;
    }

    private protected override double ExcessPerError(int loop) => staticFeedback[loop, loop] * Sharing.Gain(loop, loop);

    // Moving the origin hides the change from Cs and Hr. The error then jumps, and that jump goes round the dynamics of Q.
    // What it adds to the free actuators is just what their making up takes off.
    private protected override void ShiftSetpoint(int loop, double change, ReadOnlySpan<double> makeUpChanges)
    {
        measurementOrigins[loop] += change;
        for (var i = 0; i < Size; i++)
        {
            errorShifts[i] += Running.Has(i) ? Sharing.Gain(i, loop) * change : 0;
        }

        // Td is about to see the shortfall as it would have been, so it must see the output that way too.
        Outputs[loop] += ExcessPerError(loop) * change;
    }

    private protected override void Forget()
    {
        foreach (var block in blocks)
        {
            block.Reset();
        }

        foreach (var values in states)
        {
            Array.Clear(values);
        }
    }

    private protected override void TransferOwn(ref StateCursor state)
    {
        foreach (var block in blocks)
        {
            block.Transfer(ref state);
        }

        foreach (var values in states)
        {
            state.Keep(values.AsSpan(0, Size));
        }
    }

    /// <summary>Td times the feedback that was really applied.</summary>
    private void ExternalReset()
    {
        var engaged = Closed | Held;
        for (var i = 0; i < Size; i++)
        {
            resets[i] = engaged.Has(i) ? 0 : resets[i];
            work[i] = Outputs[i] + Links.Shortfalls[i] - openLoopParts[i];
        }

        load.StepColumns(LoopSet.All(Size) - engaged, work, resets);
    }

    private void FollowSetpoints()
    {
        for (var i = 0; i < Size; i++)
        {
            work[i] = 0;
            openLoopParts[i] = actuatorOrigins[i] + Parked[i];
            if (Running.Has(i))
            {
                approaches[i] = Lanes.Cut(approaches[i] * (1 - approachRates[i]));
                var input = Links.Setpoints[i] + approaches[i] - measurementOrigins[i];
                work[i] = input - referenceInputs[i];
                referenceInputs[i] = input;
            }
        }

        Sharing.Scale(work);
        for (var i = 0; i < Size; i++)
        {
            setpointInputs[i] += Running.Has(i) ? work[i] : 0;
        }

        setpoint.StepColumns(Stopped, setpointInputs, openLoopParts);
    }

    private void AnswerErrors()
    {
        for (var i = 0; i < Size; i++)
        {
            work[i] = Running.Has(i) ? measurementOrigins[i] - Links.Measurements[i] : 0;
        }

        reference.StepColumns(Stopped, referenceInputs, work);
        Sharing.Scale(work);
        for (var i = 0; i < Size; i++)
        {
            if (Running.Has(i))
            {
                work[i] -= errorShifts[i];
                AddErrorShift(i, Outputs);
            }
        }

        feedback.StepColumns(Stopped, work, Outputs);
    }

    private void AddErrorShift(int loop, Span<double> outputs)
    {
        for (var row = 0; errorShifts[loop] != 0 && row < Size; row++)
        {
            outputs[row] += staticFeedback[row, loop] * errorShifts[loop];
        }
    }
}

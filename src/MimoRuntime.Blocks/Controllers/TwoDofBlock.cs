using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>The two-degree-of-freedom structure, in deviations from where it was last balanced.</summary>
/// <remarks>
/// The feedback f = (I − Td)⁻¹·Q·e runs as f = Q·e + Td·f, and Td is fed with the f that the actuators really got. Every block is stable,
/// so nothing winds up.
/// </remarks>
internal sealed class TwoDofBlock : ControllerBlock
{
    private readonly MatrixBlock setpoint, reference, feedback, load;
    private readonly MatrixBlock[] blocks;
    private readonly double[] approachRates;
    private readonly double[][] signals;
    private readonly double[] measurementOrigins, actuatorOrigins, approach, lastSetpoints, feedforward, excess;
    private readonly double[] input, output;
    private bool resuming;

    public TwoDofBlock(ControllerPlan plan, TwoDofController controller, double scan)
        : base(plan)
    {
        setpoint = new MatrixBlock(controller.Setpoint, scan, Hold.Linear);

        // Holding the actuators between scans delays the plant by half a scan, and the reference must wait for it.
        reference = new MatrixBlock(TransferMatrix.Diagonal([.. controller.Reference.Select(h => h.Delayed(scan / 2))]), scan, Hold.Linear);
        feedback = new MatrixBlock(controller.Feedback, scan, Hold.Linear);
        load = new MatrixBlock(TransferMatrix.Diagonal(controller.Load), scan, Hold.Constant);
        blocks = [setpoint, reference, feedback, load];
        approachRates = [.. controller.Reference.Select(h => scan / (scan + Math.Abs(Series.Of(h, 2)[1])))];
        signals = [measurementOrigins = New(), actuatorOrigins = New(), approach = New(), lastSetpoints = New(),
            feedforward = New(), excess = New(), Demands];
        (input, output) = (New(), New());
        StateLength = blocks.Sum(block => block.StateLength) + signals.Length * Size + 1;

        double[] New() => new double[Size];
    }

    internal override int StateLength { get; }

    public override void Step(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, Span<double> actuators)
    {
        var saturated = FindSaturated(setpoints, measurements, actuators);
        Span<double> demands = stackalloc double[Limits.PlantSize];
        ExternalReset(saturated, actuators, demands);

        for (var i = 0; i < Size; i++)
        {
            approach[i] = MatrixBlock.Cut(approach[i] * (1 - approachRates[i]));
            lastSetpoints[i] = setpoints[i];
            input[i] = LoopSharing.Has(Running, i) ? setpoints[i] + approach[i] - measurementOrigins[i] : 0;
        }

        reference.Step(input, output);
        StepScaled(setpoint, feedforward);
        for (var i = 0; i < Size; i++)
        {
            input[i] = LoopSharing.Has(Running, i) ? measurementOrigins[i] + output[i] - measurements[i] : 0;
        }

        StepScaled(feedback, output);
        for (var i = 0; i < Size; i++)
        {
            if (LoopSharing.Has(Running, i))
            {
                actuators[i] = Demands[i] = actuatorOrigins[i] + feedforward[i] + output[i] + demands[i];
            }
        }
    }

    public override Matrix<Complex> Response(Complex s)
    {
        var loads = load.Response(s);
        return Matrix<Complex>.Build.DenseDiagonal(Size, Size, i => 1 / (1 - loads[i, i])) * feedback.Response(s);
    }

    internal override void Save(Span<double> state)
    {
        var writer = new StateWriter(state);
        writer.Write([Running]);
        foreach (var block in blocks)
        {
            block.Save(ref writer);
        }

        foreach (var signal in signals)
        {
            writer.Write(signal);
        }
    }

    internal override void Load(ReadOnlySpan<double> state)
    {
        var reader = new StateReader(state);
        resuming = reader.Next() == AllLoops;
        foreach (var block in blocks)
        {
            block.Load(ref reader);
        }

        foreach (var signal in signals)
        {
            reader.Read(signal);
        }
    }

    private protected override void Forget() => resuming = false;

    private protected override void Rebalance(
        int joining, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> actuators)
    {
        // The saved state describes the plant only if the plant has not moved on since; anything else would kick the actuators.
        var unmoved = resuming && Running == AllLoops && setpoints.SequenceEqual(lastSetpoints);
        for (var i = 0; i < Size && unmoved; i++)
        {
            unmoved = Math.Abs(actuators[i] - Demands[i]) <= 1e-6 * Math.Abs(Demands[i]);
        }

        resuming = false;
        if (!unmoved)
        {
            Restart(0, setpoints, measurements, actuators);
        }
    }

    private protected override double Pace(int loop) => approachRates[loop];

    // The reference starts at the measurements and glides to the setpoints, unless they have stepped.
    private protected override void Restart(
        int stepped, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> actuators)
    {
        foreach (var block in blocks)
        {
            block.Reset();
        }

        for (var i = 0; i < Size; i++)
        {
            measurementOrigins[i] = LoopSharing.Has(Running, i) ? measurements[i] : 0;
            approach[i] = LoopSharing.Has(Running & ~stepped, i) ? measurements[i] - setpoints[i] : 0;
            actuatorOrigins[i] = Demands[i] = actuators[i];
            feedforward[i] = excess[i] = 0;
        }
    }

    /// <summary>Td times the feedback really applied, plus what free actuators must do to make up for saturated ones.</summary>
    private void ExternalReset(int saturated, ReadOnlySpan<double> applied, Span<double> demands)
    {
        for (var i = 0; i < Size; i++)
        {
            var limited = LoopSharing.Has(saturated, i);
            excess[i] = limited ? excess[i] + approachRates[i] * (applied[i] - Demands[i] - excess[i]) : 0;
            input[i] = LoopSharing.Has(Running, i) ? applied[i] - actuatorOrigins[i] - feedforward[i] : 0;
            output[i] = excess[i];
        }

        load.Step(input, demands);
        if (saturated != 0)
        {
            Sharing.Compensate(Running, saturated, output);
            for (var i = 0; i < Size; i++)
            {
                demands[i] += output[i] - excess[i];
            }
        }
    }

    private void StepScaled(MatrixBlock block, double[] result)
    {
        if (Running != AllLoops)
        {
            Sharing.Scale(Running, input);
        }

        block.Step(input, result);
    }
}

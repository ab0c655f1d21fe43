using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>Diagonal loops with an optional decoupler.</summary>
/// <remarks>
/// The loops give changes, the decoupler filters those, and only then are they summed. That is the same linear controller as P·K, but its
/// only integrators are the demands themselves. So nothing can wind up behind the decoupler, and a transfer is bumpless once the demands
/// equal the actuators.
/// </remarks>
internal sealed class DiagonalBlock : ControllerBlock
{
    private readonly double scan;
    private readonly LoopBlock[] loops;
    private readonly MatrixBlock? decoupler;
    private readonly double[] changes;
    private readonly double[] moves;

    public DiagonalBlock(ControllerPlan plan, DiagonalController controller, double scan)
        : base(plan)
    {
        this.scan = scan;
        loops = [.. controller.Loops.Select(loop => new LoopBlock(loop, scan))];
        decoupler = controller.Decoupler is { } matrix ? new MatrixBlock(matrix, scan, Hold.Linear) : null;
        changes = new double[Size];
        moves = decoupler is null ? changes : new double[Size];
    }

    internal override int StateLength => decoupler?.StateLength ?? 0;

    public override void Step(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, Span<double> actuators)
    {
        var demands = Demands;
        if (decoupler is not { IsTwoByTwoOfLags: true } || Running != AllLoops || actuators[0] != demands[0] || actuators[1] != demands[1])
        {
            StepAnyCase(setpoints, measurements, actuators);
            return;
        }

        // What the general step comes to for two decoupled loops that both run unsaturated.
        EndSaturation();
        var (firstChange, secondChange) = (loops[0].Step(setpoints[0] - measurements[0]), loops[1].Step(setpoints[1] - measurements[1]));
        decoupler.StepTwoByTwo(firstChange, secondChange, out var firstMove, out var secondMove);
        actuators[0] = demands[0] += firstMove;
        actuators[1] = demands[1] += secondMove;
    }

    public override Matrix<Complex> Response(Complex s)
    {
        var diagonal = Matrix<Complex>.Build.DenseDiagonal(Size, Size, i => loops[i].Response(s * scan));
        return decoupler is null ? diagonal : decoupler.Response(s) * diagonal;
    }

    internal override void Save(Span<double> state)
    {
        var writer = new StateWriter(state);
        decoupler?.Save(ref writer);
    }

    internal override void Load(ReadOnlySpan<double> state)
    {
        var reader = new StateReader(state);
        decoupler?.Load(ref reader);
    }

    private protected override void Forget() => decoupler?.Reset();

    private protected override void Rebalance(
        int joining, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> actuators)
    {
        for (var i = 0; i < Size; i++)
        {
            if (LoopSharing.Has(joining, i))
            {
                loops[i].Rebalance(setpoints[i] - measurements[i]);
                Demands[i] = actuators[i];
            }
        }
    }

    private protected override void Restart(
        int stepped, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> actuators)
    {
        Forget();
        Rebalance(Running, setpoints, measurements, actuators);
        for (var i = 0; i < Size; i++)
        {
            if (LoopSharing.Has(stepped, i))
            {
                loops[i].Rebalance(0);
            }
        }
    }

    private protected override double Pace(int loop) => loops[loop].ResetRate;

    private void StepAnyCase(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, Span<double> actuators)
    {
        var (blocks, demands, running) = (loops, Demands, Running);
        if (FindSaturated(setpoints, measurements, actuators) is not 0 and var saturated)
        {
            ForgetExcess(saturated, actuators);
        }

        for (var i = 0; i < blocks.Length; i++)
        {
            changes[i] = LoopSharing.Has(running, i) ? blocks[i].Step(setpoints[i] - measurements[i]) : 0;
        }

        if (running != AllLoops)
        {
            Sharing.Scale(running, changes);
        }

        decoupler?.Step(changes, moves);
        for (var i = 0; i < demands.Length; i++)
        {
            if (LoopSharing.Has(running, i))
            {
                actuators[i] = demands[i] += moves[i];
            }
        }
    }

    // At the pace of the integral time, the excess settles at just the proportional part, which goes when the error does.
    private void ForgetExcess(int saturated, ReadOnlySpan<double> applied)
    {
        Span<double> corrections = stackalloc double[Limits.PlantSize];
        for (var i = 0; i < Size; i++)
        {
            corrections[i] = LoopSharing.Has(saturated, i) ? loops[i].ResetRate * (applied[i] - Demands[i]) : 0;
        }

        Sharing.Compensate(Running, saturated, corrections);
        for (var i = 0; i < Size; i++)
        {
            Demands[i] += corrections[i];
        }
    }
}

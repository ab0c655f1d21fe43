using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace MimoRuntime.Models;

/// <summary>u = P·diag(K)·(r − y): one controller per loop, then an optional decoupler.</summary>
/// <param name="TimeUnit">The unit of every time in the controller.</param>
/// <param name="Loops">K, one per measurement.</param>
/// <param name="Decoupler">P, stable and proper; null to drive actuator i by loop i alone.</param>
public sealed record DiagonalController(TimeUnit TimeUnit, IReadOnlyList<LoopController> Loops, TransferMatrix? Decoupler = null)
    : Controller(TimeUnit)
{
    /// <inheritdoc/>
    public override int Size => Loops.Count;

    /// <inheritdoc/>
    public override Matrix<Complex> Evaluate(Complex s)
    {
        var loops = Matrix<Complex>.Build.DenseOfDiagonalArray([.. Loops.Select(loop =>
            ((loop.Gains.Kd * s + loop.Gains.Kp) + (loop.Gains.Ki == 0 ? 0 : loop.Gains.Ki / s)) / (loop.Gains.Filter * s + 1))]);
        return Decoupler is null ? loops : Decoupler.Evaluate(s) * loops;
    }

    /// <summary>P·diag(K) multiplied out.</summary>
    public TransferMatrix ToTransferMatrix()
    {
        var loops = TransferMatrix.Diagonal([.. Loops.Select(loop => loop.ToTransferFunction())]);
        return Decoupler is null ? loops : Decoupler * loops;
    }

    /// <inheritdoc/>
    public override string[][] ToExpressions() => ToTransferMatrix().ToExpressions();

    internal override Matrix<double> StaticMixing() => Decoupler?.StaticGain() ?? Matrix<double>.Build.DenseIdentity(Size);

    // The gain stands between the loops and the decoupler, which is where the engine applies it.
    internal override Controller Take(IReadOnlyList<int> loops, Matrix<double> errorGain) => new DiagonalController(
        TimeUnit,
        [.. loops.Select(i => Loops[i])],
        Decoupler is null ? TransferMatrix.Constant(errorGain) : Decoupler.Take(loops, loops) * TransferMatrix.Constant(errorGain));

    private protected override Controller ScaleTime(double factor) =>
        this with { Loops = [.. Loops.Select(loop => loop.ScaleTime(factor))], Decoupler = Decoupler?.ScaleTime(factor) };
}

using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace MimoRuntime.Models;

/// <summary>
/// u = Cs·r − Cf·(y − Hr·r), with Cf = (I − Td)⁻¹·Q (Liu, Zhang and Gao 2007). Every part is stable and proper; the integral action comes
/// from Td(0) = I.
/// </summary>
/// <param name="TimeUnit">The unit of every time in the controller.</param>
/// <param name="Setpoint">Cs, from setpoints to actuators.</param>
/// <param name="Reference">The diagonal of Hr: the response that each measurement should have to its setpoint.</param>
/// <param name="Feedback">Q ≈ Td·G⁻¹, from errors to actuators.</param>
/// <param name="Load">The diagonal of Td: how each actuator should answer a load on it.</param>
public sealed record TwoDofController(
    TimeUnit TimeUnit,
    TransferMatrix Setpoint,
    IReadOnlyList<TransferFunction> Reference,
    TransferMatrix Feedback,
    IReadOnlyList<TransferFunction> Load) : Controller(TimeUnit)
{
    /// <inheritdoc/>
    public override int Size => Reference.Count;

    /// <inheritdoc/>
    public override Matrix<Complex> Evaluate(Complex s) =>
        Matrix<Complex>.Build.DenseOfDiagonalArray([.. Load.Select(load => 1 / (1 - load.Evaluate(s)))]) * Feedback.Evaluate(s);

    /// <inheritdoc/>
    public override string[][] ToExpressions() =>
        [.. Feedback.ToExpressions().Select((row, i) => row.Select(q => q == "0" ? q : $"({q})/(1-({Load[i]}))").ToArray())];

    internal override Matrix<double> StaticMixing() => Feedback.StaticGain();

    internal override Controller Take(IReadOnlyList<int> loops, Matrix<double> errorGain) => new TwoDofController(
        TimeUnit,
        Setpoint.Take(loops, loops) * TransferMatrix.Constant(errorGain),
        [.. loops.Select(i => Reference[i])],
        Feedback.Take(loops, loops) * TransferMatrix.Constant(errorGain),
        [.. loops.Select(i => Load[i])]);

    private protected override Controller ScaleTime(double factor) => this with
    {
        Setpoint = Setpoint.ScaleTime(factor),
        Reference = [.. Reference.Select(element => element.ScaleTime(factor))],
        Feedback = Feedback.ScaleTime(factor),
        Load = [.. Load.Select(element => element.ScaleTime(factor))],
    };
}

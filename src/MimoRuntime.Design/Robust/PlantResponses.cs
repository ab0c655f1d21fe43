using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>Every model of a problem as sampled, from far below its slowest response up to half the sampling frequency.</summary>
internal sealed class PlantResponses
{
    private const int PerDecade = 32;

    public PlantResponses(RobustProblem problem)
    {
        Slowest = problem.Nominal.Matrix.Elements.SelectMany(element => element.Terms)
            .Max(term => problem.Period + term.Delay + term.Poles().Sum(pole => 1 / pole.Magnitude));
        double lowest = 0.003 / Slowest, highest = Math.PI / problem.Period;
        var steps = (int)(PerDecade * Math.Log10(highest / lowest));
        Frequencies = [.. Enumerable.Range(0, steps + 1).Select(k => lowest * Math.Pow(highest / lowest, (double)k / steps))];
        Values = [.. problem.Models.Select(model => Of(model.Matrix, problem.Period, Hold.Constant))];
    }

    /// <summary>The longest sum of an element's dead time and lags.</summary>
    public double Slowest { get; }

    public double[] Frequencies { get; }

    /// <summary>Per model and frequency.</summary>
    public SmallMatrix[][] Values { get; }

    public SmallMatrix[] Of(TransferMatrix matrix, double period, Hold hold)
    {
        var response = new MatrixResponse(matrix, period, hold);
        return [.. Frequencies.Select(frequency => response.At(new Complex(0, frequency)).Value)];
    }
}

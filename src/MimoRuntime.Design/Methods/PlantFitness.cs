using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>What makes a plant unfit for every method, and what a user should know before trusting a design.</summary>
internal static class PlantFitness
{
    /// <summary>
    /// From this relative gain on, a tenth of error in an actuator's gain undoes a decoupler (Skogestad and Morari 1987).
    /// </summary>
    public const double LargeRelativeGain = 5;

    /// <summary>The cause and a remedy, to follow a colon; null for a square, stable plant whose G(0) has an inverse.</summary>
    public static string? Refusal(PlantModel model)
    {
        var plant = model.Matrix;
        if (plant.Rows != plant.Columns)
        {
            return $"it is not square ({Figure.Count(plant.Rows, "output")}, {Figure.Count(plant.Columns, "input")}). "
                + "Keep one actuator for each measurement.";
        }

        if (plant.Rows > Limits.PlantSize)
        {
            return $"it has more than {Limits.PlantSize} loops. Split it.";
        }

        if (plant.Elements.ToList().FindIndex(element => !element.IsStable || !element.IsProper) is >= 0 and var k)
        {
            var element = plant.Elements[k];
            var kind = !element.IsProper ? "improper"
                : element.Poles().All(pole => pole.Real < 0 || pole == 0) ? "integrating"
                : "unstable";
            return $"the path from {model.Inputs[k % plant.Columns]} to {model.Outputs[k / plant.Columns]} is {kind}, "
                + "and every method needs a plant that settles by itself. "
                + "Close that loop first and model what remains, or check gains of your own with \"mimo analyze\".";
        }

        return !Decoupler.IsSingular(plant.StaticGain())
            ? null
            : "its steady-state gain is singular, so the actuators cannot hold every measurement at its setpoint. Choose other actuators, "
                + "or drop a loop.";
    }

    public static IEnumerable<string> Warnings(PlantModel model, Controller controller) =>
        controller is not DiagonalController { Decoupler: null } && DecouplerWarning(model) is { } warning ? [warning] : [];

    public static string? DecouplerWarning(PlantModel model) => LargestRelativeGain(model.Matrix) is > LargeRelativeGain and var gain
        ? $"Warning: the plant is ill-conditioned (relative gain {Figure.Of(gain, 3)}). A decoupler looks good on the model, "
            + $"but an error of {Figure.Of(100 / gain, 1)} % in the gains can undo it. Prefer a design without one."
        : null;

    /// <summary>For figures that add up the measurements. A plant that is only paired badly is as strongly coupled the other way.</summary>
    public static string? ScaleWarning(PlantModel model)
    {
        const double Lopsided = 10;
        var (gain, loops) = (model.Matrix.StaticGain(), Enumerable.Range(0, model.Matrix.Rows));
        double Push(int from, int to) => Math.Abs(gain[to, from] / gain[from, from]);
        var (small, large, ratio) = loops.SelectMany(_ => loops, (from, to) => (From: from, To: to, Ratio: Push(from, to)))
            .Where(pair => double.IsFinite(pair.Ratio) && Push(pair.To, pair.From) <= 1).DefaultIfEmpty().MaxBy(pair => pair.Ratio);
        return ratio > Lopsided
            ? $"Warning: the measurements differ in scale: a step in {model.Outputs[small]} pushes {model.Outputs[large]} by "
                + $"{Figure.Of(ratio, 2)} times its own size. Gamma and the IAE add them up as they are, so they can favour a design that "
                + $"neglects {model.Outputs[small]} or has thin margins. Judge by the margins."
            : null;
    }

    private static double LargestRelativeGain(TransferMatrix plant) => Pairing.RelativeGains(plant.StaticGain()).Enumerate().Max(Math.Abs);
}

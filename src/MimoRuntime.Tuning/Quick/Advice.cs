using MimoRuntime.Design;
using MimoRuntime.Tuning.Quick.Fitting;

namespace MimoRuntime.Tuning.Quick;

/// <summary>What would make a test more certain, by what held this one back.</summary>
internal static class Advice
{
    /// <summary>Waves below this share of the test step were held back by a measurement's limits.</summary>
    private const double HeldBack = 0.5;

    /// <summary>A measurement is coarse if it moved by fewer steps of its converter than this, as a root mean square.</summary>
    private const double FewSteps = 2;

    public static string ForDoubt(TestedPlant plant, TestModel model, double[] amplitudes)
    {
        var loops = Enumerable.Range(0, plant.Size).ToArray();
        var more = loops.Any(j => amplitudes[j] < HeldBack * plant.Actuators[j].TestStep) ? "wider limits" : "larger test steps";
        var coarse = loops.Where(i => model.Rows[i].Row.Data.Movement < FewSteps * model.Data.Sensors[i].Step).ToList();
        var sticking = loops.Where(j => model.Frictions[j].Band > 0).ToList();
        return sticking.Count > 0 ? $"Mend {plant.Actuators[sticking[0]].Name}, which does not follow small moves, or allow {more}."
            : coarse.Count > 0 ? $"Read {plant.Measurements[coarse[0]].Name} in finer steps, or allow {more}."
            : model.Rows.Any(Wanders) ? $"Tune when the loads are steadier, or allow {more}. If the plant is far from linear, try smaller "
                + "steps."
            : $"For a better result, allow {more}.";
    }

    /// <summary>Why a measurement failed its validation, and what to do.</summary>
    public static string Unpredictable(TestedPlant plant, TestModel model, int measurement, Validation validation, double[] amplitudes)
    {
        var name = plant.Measurements[measurement].Name;
        return validation.IsClear
            ? $"No model predicts how {name} responds: the last one missed {Figure.Of(100 * (1 - validation.Foretold), 2)} % of its next "
                + "moves. The plant may be changing, or far from linear. Tune when it is steady, or with smaller test steps."
            : $"The response of {name} is too faint to check a model against. {ForDoubt(plant, model, amplitudes)}";
    }

    /// <summary>Whether a row's errors are mostly something other than white noise.</summary>
    public static bool Wanders(RowFit row)
    {
        const double Mostly = 4;
        var plain = new RowFit(new WhitenedRow(row.Row.Data, Wander.White), row.Shapes);
        return plain.Variance > Mostly * row.Variance;
    }
}

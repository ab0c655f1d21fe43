using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>What a set of single loops sees: G·P, with loop i on its element ii.</summary>
/// <param name="Model">The plant.</param>
/// <param name="Mixing">P, or null.</param>
internal sealed record PairedPlant(PlantModel Model, TransferMatrix? Mixing)
{
    public TransferMatrix Matrix { get; } = Mixing is null ? Model.Matrix : Model.Matrix * Mixing;

    public int Size => Model.Matrix.Rows;

    public static PairedPlant Of(PlantModel model, DecouplerKind kind) => new(model, kind switch
    {
        DecouplerKind.Static => TransferMatrix.Constant(model.Matrix.StaticGain().Inverse()),
        DecouplerKind.Adjugate => Decoupler.Adjugate(model.Matrix, CommonDelay.PerColumn),
        _ => null,
    });

    /// <summary>Why single loops cannot serve the plant as it is paired; null if they can, or if a decoupler does the pairing.</summary>
    public static string? Refusal(PlantModel model, DesignOptions options)
    {
        var gain = model.Matrix.StaticGain();
        var index = Pairing.Niederlinski(gain);
        if (options.Decoupler != DecouplerKind.None || (index > 0 && double.IsFinite(index)))
        {
            return null;
        }

        var cause = gain.Diagonal().ToList().IndexOf(0) is >= 0 and var loop
            ? $"{model.Inputs[loop]} does not move {model.Outputs[loop]} at steady state"
            : $"its Niederlinski index is negative ({Figure.Of(index, 3)}), so loops with integral action that each work alone are "
                + "unstable together";
        return Pairing.Best(gain, Pairing.RelativeGains(gain)) is { } better
            ? $"{cause}. Reorder the inputs to pair {Pairing.Describe(model, better)}, or use a decoupler"
            : $"{cause}. No other pairing is sound either, so it needs a decoupler";
    }

    /// <summary>The λ to start from: twice the loop's dead time, and for a loop with little of it, some seventh of its lags.</summary>
    public double[] NaturalLambda() => [.. Enumerable.Range(0, Size).Select(i =>
    {
        var terms = Matrix[i, i].Terms;
        var lags = terms.Sum(term => Math.Abs(term.Gain) * (term.Delay + term.Poles().Sum(pole => 1 / pole.Magnitude)))
            / terms.Sum(term => Math.Abs(term.Gain));
        return lags > 0 ? Math.Max(2 * Matrix[i, i].DeadTime, 0.15 * lags) : 1;
    })];

    /// <summary>The controller of these loops, with their notes under their measurements' names.</summary>
    public Draft Draft(IEnumerable<(PidLoop Loop, string? Note)> loops)
    {
        var all = loops.ToList();
        return new Draft(new DiagonalController(Model.TimeUnit, [.. all.Select(own => own.Loop)], Mixing))
        {
            Notes = [.. all.Select((own, i) => own.Note is null ? null : $"{Model.Outputs[i]}: {own.Note}").OfType<string>()],
        };
    }
}

using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Independent IMC design of each loop on its reduced effective open-loop transfer function (Vu and Lee 2010).</summary>
internal sealed class EotfMethod : IDesignMethod
{
    public string Name => "eotf";

    public IReadOnlyList<string> Flags => ["form", "lambda", "decoupler", "order", "tune-for"];

    public string? Refusal(PlantModel model, DesignOptions options) => PairedPlant.Refusal(model, options);

    public Draft Design(PlantModel model, DesignOptions options)
    {
        var plant = PairedPlant.Of(model, options);
        var form = options.Form ?? LoopForm.Pi;

        // A PI has nothing to cancel a second lag or a lead with.
        var order = options.Order ?? (form == LoopForm.Pi ? 1 : null);
        var reduced = EffectivePlant.Of(plant).Select((effective, i) => effective?.Reduce(order) ?? throw new JobFailedException(
            $"the relative gain of {model.Outputs[i]} is zero, so its actuator cannot control it. "
            + "Try another pairing, or --method optimal.")).ToList();
        var draft = SpeedSearch.OverLambda(model, options, plant.NaturalLambda(), lambda =>
            plant.Draft(reduced.Select((own, i) => Loop(plant, i, own, lambda[i], form))));
        var reductions = reduced.Select((own, i) =>
            $"{model.Outputs[i]}: with the other loops closed, the plant is about {own}{RowFactor(plant.RowLag(i))}"
            + (own.Fitted ? ", as fitted to its frequency response." : "."));
        return draft with { Notes = [.. reductions, .. draft.Notes] };
    }

    private static string RowFactor(double lag) => lag switch
    {
        0 => "",
        double.PositiveInfinity => " / s",
        _ => $" / ({Figure.Of(lag)}s + 1)",
    };

    private static (PidLoop Loop, string? Note) Loop(PairedPlant plant, int loop, ReducedModel reduced, double lambda, LoopForm form)
    {
        var term = reduced.ToTerm();
        var wanted = new WantedResponse(lambda, term.RelativeDegree, reduced.Delay, reduced.Lead < 0 ? term.Numerator : []);
        var series = Series.Of(new TransferFunction(term), MaclaurinPid.Length);
        var pole = term.Poles().Where(root => root.Imaginary == 0).Select(root => -root.Real).DefaultIfEmpty(double.PositiveInfinity).Min();
        return plant.ForLoads && plant.RowLag(loop) == 0 && LoadPid.Serves(pole, lambda, reduced.Delay)
            ? LoadPid.For(series * Series.Of(new Polynomial(pole, 1), series.Length), pole, wanted, form)
            : plant.Loop(loop, series, wanted, form);
    }
}

using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Independent IMC design of each loop on its reduced effective open-loop transfer function (Vu and Lee 2010).</summary>
internal sealed class EotfMethod : IDesignMethod
{
    public string Name => "eotf";

    public IReadOnlyList<string> Flags => ["form", "lambda", "decoupler", "order"];

    public string? Refusal(PlantModel model, DesignOptions options) => PairedPlant.Refusal(model, options);

    public Draft Design(PlantModel model, DesignOptions options)
    {
        var plant = PairedPlant.Of(model, options.Decoupler);
        var form = options.Form ?? LoopForm.Pi;

        // A PI has nothing to cancel a second lag or a lead with.
        var order = options.Order ?? (form == LoopForm.Pi ? 1 : null);
        var reduced = EffectivePlant.Of(plant).Select((effective, i) => effective?.Reduce(order) ?? throw new JobFailedException(
            $"the relative gain of {model.Outputs[i]} is zero, so that loop has no effective plant. "
            + "Try another pairing, or --method optimal.")).ToList();
        var draft = SpeedSearch.OverLambda(model, options, plant.NaturalLambda(), lambda =>
            plant.Draft(reduced.Select((own, i) => Loop(own, lambda[i], form))));
        var reductions = reduced.Select((own, i) => $"{model.Outputs[i]}: the effective plant is {own}"
            + (own.Fitted ? ", fitted to its frequency response because matching coefficients is infeasible." : "."));
        return draft with { Notes = [.. reductions, .. draft.Notes] };
    }

    private static (PidLoop Loop, string? Note) Loop(ReducedModel plant, double lambda, LoopForm form)
    {
        var term = plant.ToTerm();
        var wanted = MaclaurinPid.Wanted(lambda, term.RelativeDegree, plant.Delay, plant.Lead < 0 ? term.Numerator : []);
        return MaclaurinPid.For(Series.Of(new TransferFunction(term), MaclaurinPid.Length), wanted, form);
    }
}

using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>A plant's controller, linked to those before it, so that the scan can go back one without building anything.</summary>
internal sealed class InstalledController(ControllerPlan plan, TimeSpan scan)
{
    /// <summary>How many controllers a plant keeps, the active one included.</summary>
    public const int Kept = 10;

    private ControllerBlock? block;

    public ControllerPlan Plan => plan;

    public InstalledController? Earlier { get; set; }

    /// <summary>Built at the first call, which must therefore come from off the scan thread.</summary>
    public ControllerBlock Block => block ??= Build();

    public IEnumerable<InstalledController> WithEarlier()
    {
        for (var controller = this; controller is not null; controller = controller.Earlier)
        {
            yield return controller;
        }
    }

    private ControllerBlock Build()
    {
        var built = ControllerBlock.Build(plan, plan.Controller.TimeUnit.Count(scan));
        built.Stop();
        return built;
    }
}

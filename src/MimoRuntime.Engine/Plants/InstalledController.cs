using System.Text.Json;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>A plant's controller, linked to those before it, so that the scan can go back one without building anything.</summary>
/// <param name="plan">The controller.</param>
/// <param name="period">The period at which it runs.</param>
internal sealed class InstalledController(ControllerPlan plan, TimeSpan period)
{
    /// <summary>How many controllers a plant keeps, the active one included.</summary>
    public const int Kept = 10;

    private ControllerBlock? block;
    private string stamp = "";
    private int stateLength;

    public ControllerPlan Plan => plan;

    public InstalledController? Earlier { get; set; }

    /// <summary>Built at the first call, which must therefore come from off the scan thread.</summary>
    public ControllerBlock Block => block ??= Build();

    /// <summary>Tells this controller, as sampled, from any other.</summary>
    public string Stamp => stamp;

    /// <summary>Whether the latest reload gives its block, as it runs, to the next scan. That reload then has no state to copy.</summary>
    public bool IsHandedOn { get; set; }

    private TimeSpan Period => period;

    /// <summary>
    /// For a reload: takes the other's block, if that is built and is the very same controller. At a fast scan a block holds megabytes of
    /// dead times, and to build and fill another would cost several scans.
    /// </summary>
    public bool TryShareBlockOf(InstalledController? other)
    {
        if (other?.block is null || other.Period != period
            || !ReferenceEquals(other.Plan.Controller, plan.Controller) || !ReferenceEquals(other.Plan.Detuning, plan.Detuning))
        {
            return false;
        }

        block = other.block;
        stamp = other.stamp;
        stateLength = other.stateLength;
        return true;
    }

    public IEnumerable<InstalledController> WithEarlier()
    {
        for (var controller = this; controller is not null; controller = controller.Earlier)
        {
            yield return controller;
        }
    }

    public void Transfer(StateVisitor state)
    {
        if (state.IsHandover && IsHandedOn)
        {
            return;
        }

        var own = Block;
        if (state.Block("controller", stamp, stateLength) is { IsEmpty: false } numbers)
        {
            var cursor = state.IsLoading ? StateCursor.Loading(numbers) : StateCursor.Saving(numbers);
            own.Transfer(ref cursor);
        }
    }

    [NotInScan]
    private ControllerBlock Build()
    {
        var built = ControllerBlock.Build(plan, plan.Controller.TimeUnit.Count(period));
        built.Stop();
        var counter = StateCursor.Counting();
        built.Transfer(ref counter);
        stateLength = counter.Position;
        var checksum = TwoCopyFile.Checksum(JsonSerializer.SerializeToUtf8Bytes(plan.Controller, RuntimeJson.Exact));
        stamp = $"{checksum:x8} at {period.TotalSeconds} s";
        return built;
    }
}

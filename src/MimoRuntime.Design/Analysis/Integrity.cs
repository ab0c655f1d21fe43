using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>How the other loops fare when one is opened, as when its sensor fails or it goes to manual.</summary>
/// <param name="Stable">Whether they are stable at their full gain.</param>
/// <param name="Detuning">The factor on their gain with which the engine runs them; zero if it will not.</param>
internal sealed record Integrity(bool Stable, double Detuning)
{
    /// <summary>One for each loop opened; none for a single loop.</summary>
    public static Integrity[] Of(FeedbackLoop loop) => loop.Size == 1 ? [] : [.. Enumerable.Range(0, loop.Size)
        .Select(opened => LoopSubset.All(loop.Size) & ~(1 << opened))
        .Select(mask => new Integrity(loop.Subset(mask)?.IsStable() == true, ControllerCheck.Detuning(loop, mask)))];
}

using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// A function from a model and options to a controller. <see cref="Designer"/> has checked the options' ranges and given λ one value per
/// loop, and has refused plants that are not square, unstable or singular at steady state. It also checks the result and sets its origin.
/// </summary>
internal interface IDesignMethod
{
    /// <summary>As <c>--method</c> takes it.</summary>
    string Name { get; }

    /// <summary>The flags that it reads, without their dashes, beyond the robustness, the scan and the steps, which all take.</summary>
    IReadOnlyList<string> Flags { get; }

    /// <summary>Whether its loops cancel the plant's lags, so that a load dies away no faster than the plant would let it alone.</summary>
    bool CancelsLags => false;

    /// <summary>Whether it adds up different signals, so that its design depends on their units.</summary>
    bool DependsOnUnits => false;

    /// <summary>Why the method cannot serve this plant, to follow a colon and without a full stop; null if it can try.</summary>
    string? Refusal(PlantModel model, DesignOptions options) => null;

    /// <exception cref="JobFailedException">It found no design.</exception>
    Draft Design(PlantModel model, DesignOptions options);
}

/// <summary>A method's controller, before the exact check.</summary>
internal sealed record Draft(Controller Controller)
{
    /// <summary>The λ that gives this controller again.</summary>
    public IReadOnlyList<double>? Lambda { get; init; }

    public IReadOnlyList<double>? LambdaLoad { get; init; }

    /// <summary>Whole sentences on what the method had to decide or give up.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public Draft Noting(string note) => this with { Notes = [.. Notes, note] };
}

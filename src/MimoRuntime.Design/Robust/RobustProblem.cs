using MimoRuntime.Models;

namespace MimoRuntime.Design.Robust;

/// <summary>A plant known only within bounds, and what its controller must keep to.</summary>
/// <param name="Models">The best estimate first, then others that the data allow; all square, stable and in one time unit.</param>
/// <param name="Scan">The margins are those of the loop as sampled.</param>
/// <param name="GainMargin">The least, as a ratio.</param>
/// <param name="PhaseMargin">The least, in degrees.</param>
/// <param name="Noise">Per measurement, the standard deviation of its noise.</param>
/// <param name="Jitter">Per actuator, the standard deviation that one measurement's noise may cause in it.</param>
internal sealed record RobustProblem(
    IReadOnlyList<PlantModel> Models, TimeSpan Scan, double GainMargin, double PhaseMargin,
    IReadOnlyList<double> Noise, IReadOnlyList<double> Jitter)
{
    public PlantModel Nominal => Models[0];

    public int Size => Nominal.Matrix.Rows;

    /// <summary>The scan in the models' time unit.</summary>
    public double Period => Nominal.TimeUnit.Count(Scan);
}

/// <summary>How far a controller keeps the loops apart, from least to most.</summary>
internal enum Separation
{
    None,
    AtRest,
    Always,
}

/// <summary>A controller that passed the exact check on every model of its problem.</summary>
/// <param name="Controller">The controller.</param>
/// <param name="GainSpread">The most by which a gain margin on another model differs from the nominal one, as a share of it.</param>
/// <param name="PhaseSpread">The same for a phase margin, in degrees.</param>
internal sealed record RobustResult(Controller Controller, double GainSpread, double PhaseSpread)
{
    public Separation Separation { get; init; } = Separation.Always;

    /// <summary>Whole sentences on what was chosen and why.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

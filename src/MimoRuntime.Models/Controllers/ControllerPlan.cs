namespace MimoRuntime.Models;

/// <summary>A controller as the engine takes it, with what the exact check found out about it.</summary>
/// <param name="Controller">The description.</param>
/// <param name="Model">The model that it was checked against, if one is known.</param>
/// <param name="Detuning">
/// For each <see cref="LoopSubset"/> mask, the factor on the gain that keeps those loops stable while the others are open; zero where none
/// does. Null where no model is known, which counts as one throughout.
/// </param>
internal sealed record ControllerPlan(Controller Controller, PlantModel? Model = null, IReadOnlyList<double>? Detuning = null);

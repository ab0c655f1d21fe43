using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;

namespace MimoRuntime.Simulation;

/// <summary>The engine's own scan and the simulator, joined on a virtual clock.</summary>
internal static class VirtualPlant
{
    /// <summary>A runtime that has not scanned yet, on plants at rest.</summary>
    /// <param name="settings">The plants; their tags may be null.</param>
    /// <param name="options">What the plants really do, and what happens to them.</param>
    /// <param name="plans">Each plant's first controller; by default the configured one, unchecked.</param>
    public static VirtualRuntime Start(
        RuntimeSettings settings, SimulatorOptions? options = null, Func<PlantSettings, ControllerPlan?>? plans = null) =>
        new(settings, new SimulatedIo(settings, options ?? new SimulatorOptions()), plans);

    /// <summary>The simulator behind a runtime made by <see cref="Start"/>, for its true values and to inject faults.</summary>
    public static Simulator Simulator(this VirtualRuntime runtime) => ((SimulatedIo)runtime.Io).Simulator;
}

using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;

namespace MimoRuntime.Simulation;

/// <summary>
/// Plays a scenario to the engine's own scan and Modbus client, as fast as they go. The simulator listens on free loopback ports, so the
/// configured devices and the data folder are never touched.
/// </summary>
internal static class ScenarioRun
{
    private const int MostStartingScans = 100;

    /// <param name="settings">The configuration.</param>
    /// <param name="options">With a scenario that has an end.</param>
    /// <param name="tell">Takes a line for each event.</param>
    /// <param name="cancel">Stops the run.</param>
    public static IReadOnlyList<Verdict> Play(
        RuntimeSettings settings, SimulatorOptions options, Action<string>? tell, CancellationToken cancel)
    {
        var simulator = new Simulator(settings, options, settings.Scan);
        var until = simulator.Scenario.Until
            ?? throw new BadInputException($"{simulator.Scenario.Place}the scenario never ends. Add \"until\".");
        simulator.Happened += (happening, begins) => tell?.Invoke(happening.Describe(simulator.Now, begins));
        var live = new LiveSimulator(simulator, clock: null, judge: null);
        using var servers = new DeviceServers(live, onFreePorts: true);
        using var io = new ModbusFieldIo(servers.Settings, HilServer.MaxSpeed);
        using var runtime = new VirtualRuntime(servers.Settings, io, plant => CheckedPlan(plant, settings.Scan));
        var judge = new Judge(simulator, new EngineView(runtime.Core.Cycle));
        var script = new ScriptedOperator(settings, simulator.Scenario, runtime, tell);

        StartAtRest(runtime);
        for (var step = 0L; step <= simulator.StepAt(until); step++)
        {
            lock (live.Gate)
            {
                simulator.AdvanceTo(step);
            }

            script.Act(simulator.Now);
            servers.TendConnections();
            runtime.Scan();
            lock (live.Gate)
            {
                judge.Observe();
            }

            cancel.ThrowIfCancellationRequested();
        }

        return judge.Verdicts();
    }

    private static ControllerPlan? CheckedPlan(PlantSettings plant, TimeSpan scan) =>
        plant.Controller is null ? null : ControllerCheck.Plan(plant.Controller, plant.MeasuredModel, scan);

    // Before time zero the engine connects and reads its actuators back, so that an event at time zero meets a running loop.
    private static void StartAtRest(VirtualRuntime runtime)
    {
        var loops = runtime.Core.Cycle.Plants.SelectMany(plant => plant.Loops).ToList();
        runtime.Scan();
        for (var scans = 1; scans < MostStartingScans && loops.Exists(loop => !loop.Actuator.Ready); scans++)
        {
            Thread.Sleep(50);
            runtime.Scan();
        }
    }
}

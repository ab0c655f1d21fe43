using MimoRuntime.Blocks.Experiments;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>A change asked of the engine. Plants, measurements and actuators go by their names in the configuration.</summary>
internal abstract record Command;

/// <summary>Sets a measurement's setpoint, or an actuator whose loop is in manual.</summary>
internal sealed record SetValue(string Plant, string Name, double Value) : Command;

/// <summary>
/// Sets the target mode of the loop that has this measurement or actuator, or with no name, of every loop. It ends a running test.
/// </summary>
internal sealed record SetMode(string Plant, string? Loop, Mode Mode) : Command;

/// <summary>Swaps the controller without a bump. The caller has checked it. It ends a running test.</summary>
/// <param name="Plant">The plant.</param>
/// <param name="Plan">The controller.</param>
/// <param name="GoToAuto">Also puts every loop in auto.</param>
/// <param name="Probation">If given, the earlier controller and modes return, with an alarm, should the loops oscillate or diverge.</param>
internal sealed record ApplyController(string Plant, ControllerPlan Plan, bool GoToAuto = false, Probation? Probation = null) : Command;

/// <param name="Duration">How long to watch.</param>
/// <param name="NoiseBands">Per measurement, the size of error that noise alone can explain.</param>
internal sealed record Probation(TimeSpan Duration, IReadOnlyList<double> NoiseBands);

internal sealed record Rollback(string Plant) : Command;

/// <summary>Acknowledges the alarm with this <see cref="AlarmStatus.Id"/>, or all alarms.</summary>
internal sealed record Acknowledge(string? Alarm = null) : Command;

/// <summary>
/// Takes the plant for a tuning test. Its actuators rest where they are, or with <paramref name="ClosedLoop"/> stay under the running
/// controller, which needs every loop in auto. The test ends by itself, and the earlier modes return without a bump, when a measurement
/// goes bad or leaves its limits, an output fails, the interlock trips, or the <see cref="IRuntime"/> that began it is gone.
/// </summary>
/// <param name="Plant">The plant.</param>
/// <param name="ClosedLoop">Adds the experiments' moves to the controller's output.</param>
/// <param name="Limits">Per measurement, tighter limits than the configured ones.</param>
/// <param name="TestSteps">Per actuator, smaller test steps than the configured ones.</param>
internal sealed record BeginTest(
    string Plant, bool ClosedLoop = false, IReadOnlyList<Interval>? Limits = null, IReadOnlyList<double>? TestSteps = null) : Command;

/// <summary>Replaces the test's experiment, from the next scan on.</summary>
internal sealed record RunExperiment(string Plant, ExperimentPlan Plan) : Command;

/// <summary>Ends the test, if one runs. Actuators of loops in manual go back to where they stood before it.</summary>
internal sealed record EndTest(string Plant) : Command;

/// <summary>Raises or clears the alarm that says that the station cannot write history.</summary>
internal sealed record ReportHistory(bool Failing) : Command;

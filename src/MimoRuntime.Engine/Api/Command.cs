using MimoRuntime.Blocks.Experiments;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>A change asked of the engine. Plants, measurements and actuators go by their names in the configuration.</summary>
internal abstract record Command;

/// <summary>A change that must outlast a restart.</summary>
internal abstract record LastingCommand : Command;

/// <summary>Sets a signal that has an <c>initial</c> value.</summary>
internal sealed record SetSignal(string Name, double Value) : LastingCommand;

internal enum ProfileAction
{
    /// <summary>From its beginning, or from where it was paused.</summary>
    Start,
    Pause,
    Stop,
}

internal sealed record RunProfile(string Plant, string Name, ProfileAction Action) : LastingCommand;

/// <summary>Sets a measurement's setpoint, or an actuator whose loop is in manual.</summary>
internal sealed record SetValue(string Plant, string Name, double Value) : LastingCommand;

/// <summary>
/// Sets the target mode of the loop that has this measurement or actuator, or with no name, of every loop; cascade then means auto for
/// a loop that has no source. It ends a running test.
/// </summary>
internal sealed record SetMode(string Plant, string? Loop, Mode Mode) : LastingCommand;

/// <summary>Swaps the controller without a bump. The caller has checked it. It ends a running test.</summary>
/// <param name="Plant">The plant.</param>
/// <param name="Plan">The controller.</param>
/// <param name="GoToAuto">Also puts in auto each loop that is in manual. The loops then meet their errors as setpoint steps.</param>
/// <param name="Probation">If given, the earlier controller and modes return, with an alarm, should the loops oscillate or diverge.</param>
internal sealed record ApplyController(string Plant, ControllerPlan Plan, bool GoToAuto = false, Probation? Probation = null)
    : LastingCommand
{
    /// <summary>What the gate found that the engineer should know, as sentences for the event.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <param name="Duration">How long to watch.</param>
/// <param name="NoiseBands">Per measurement, the size of error that noise alone can explain.</param>
internal sealed record Probation(TimeSpan Duration, double[] NoiseBands)
{
    /// <summary>Per loop, the time in which its feedback answers a load; null where no model is known.</summary>
    public double[]? ResponseSeconds { get; init; }

    /// <summary>Per actuator, the standard deviation of jitter that counts as thrashing; null for 5 % of its range.</summary>
    public double[]? MostMovement { get; init; }
}

internal sealed record Rollback(string Plant) : LastingCommand;

/// <summary>Acknowledges the alarm with this <see cref="AlarmStatus.Id"/>, or all alarms.</summary>
internal sealed record Acknowledge(string? Alarm = null) : LastingCommand;

/// <summary>Takes an alarm off the list for so many seconds of the wall clock. The reason goes into the audit trail.</summary>
internal sealed record ShelveAlarm(string Alarm, double Seconds, string? Reason = null) : LastingCommand
{
    /// <summary>A day, so that somebody decides anew each day that an alarm may stay hidden.</summary>
    public const double LongestSeconds = 86_400;

    private const int LongestReason = 200;

    public void Check()
    {
        if (Seconds is not (>= 1 and <= LongestSeconds))
        {
            throw new BadInputException("An alarm can be shelved for 1 s to 24 h. For longer, change its limit in the configuration.");
        }

        if (Reason?.Length > LongestReason)
        {
            throw new BadInputException($"The reason for shelving has {Reason.Length} characters. Give at most {LongestReason}.");
        }
    }
}

internal sealed record UnshelveAlarm(string Alarm) : LastingCommand;

/// <summary>
/// Takes the plant for a tuning test. Its actuators rest where they are, or with <paramref name="ClosedLoop"/> stay under the running
/// controller, which needs every loop in auto. The test ends by itself, and the earlier modes return without a bump, when a measurement
/// goes bad or leaves its limits, an output fails, the interlock trips, or the <see cref="IRuntime"/> that began it is gone.
/// </summary>
/// <param name="Plant">The plant.</param>
/// <param name="ClosedLoop">Adds the experiments' moves to the controller's output.</param>
/// <param name="Limits">Per measurement, tighter limits than the configured ones.</param>
/// <param name="TestSteps">Per actuator, smaller test steps than the configured ones.</param>
/// <param name="Approach">Lets the measurements begin outside their limits, and the actuators use their whole ranges.</param>
internal sealed record BeginTest(
    string Plant,
    bool ClosedLoop = false,
    IReadOnlyList<Interval>? Limits = null,
    IReadOnlyList<double>? TestSteps = null,
    bool Approach = false) : Command
{
    /// <summary>A test always guards the other plants of its strategy as it does its own. With this, it guards every plant.</summary>
    public bool WatchesAll { get; init; }
}

/// <summary>Replaces the test's experiment, from the next scan on.</summary>
internal sealed record RunExperiment(string Plant, ExperimentPlan Plan) : Command;

/// <summary>Ends the test, if one runs. Actuators of loops in manual go back to where they stood before it.</summary>
/// <param name="Plant">Its name.</param>
/// <param name="Balance">Per actuator, an offset from there at which to rest instead, for a controller that is about to take over.</param>
internal sealed record EndTest(string Plant, IReadOnlyList<double>? Balance = null) : Command;

/// <summary>Raises or clears the alarm that says that the station cannot write history.</summary>
internal sealed record ReportHistory(bool Failing) : Command;

using System.Text.Json.Serialization;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

internal enum Quality : byte
{
    Bad,

    /// <summary>Usable, but a little old or outside the measuring range.</summary>
    Uncertain,
    Good,
}

/// <summary>What a loop is really doing, whatever its target mode.</summary>
internal enum ActualMode : byte
{
    Manual,
    Auto,

    /// <summary>Auto is wanted, but the actuator is held: see the loop's <see cref="HoldReason"/>.</summary>
    Hold,

    /// <summary>A tuning test moves the actuator.</summary>
    Tuning,

    /// <summary>Auto, on a setpoint from an outer loop or an expression.</summary>
    Cascade,
}

/// <summary>Why a loop is not in its target mode, or why it left auto by itself.</summary>
internal enum HoldReason : byte
{
    None,
    Starting,
    BadMeasurement,
    OutputFailed,
    NoController,

    /// <summary>The loops still in auto would be unstable without the others.</summary>
    NeedsOtherLoops,
    Interlock,
    ControllerFailed,

    /// <summary>The loop that it drives is not in cascade, or the one that it overrides is not in auto. It follows that loop.</summary>
    InnerLoopOpen,

    /// <summary>The loop that it drives is in cascade, but holds.</summary>
    InnerLoopHolds,

    /// <summary>Its <c>setpoint-from</c> is bad, or its ratio has nothing to multiply.</summary>
    BadSource,

    /// <summary>A test of an override has its actuator.</summary>
    Overridden,
}

/// <summary>
/// The engine at the end of one scan. Serialised with <see cref="RuntimeJson"/>, it is what <c>mimo status --json</c> prints.
/// </summary>
/// <param name="Run">Differs with each start of the engine; sample and event numbers count within a run.</param>
/// <param name="Time">When the scan ran.</param>
/// <param name="PlantSeconds">Plant time since the start.</param>
/// <param name="Speed">Plant time over real time.</param>
/// <param name="Start">Whether the start was warm or cold, and why.</param>
/// <param name="Scan">The scan's statistics.</param>
/// <param name="Plants">By name, in the configuration's order.</param>
/// <param name="Devices">By name, in the configuration's order.</param>
/// <param name="Alarms">Those that are active or not yet acknowledged, and not shelved.</param>
/// <param name="NextEvent">The number that the next event will get.</param>
internal sealed record RuntimeStatus(
    Guid Run,
    DateTimeOffset Time,
    double PlantSeconds,
    double Speed,
    string Start,
    ScanStatus Scan,
    OrderedDictionary<string, PlantStatus> Plants,
    OrderedDictionary<string, DeviceStatus> Devices,
    IReadOnlyList<AlarmStatus> Alarms,
    long NextEvent)
{
    /// <summary>By name, in the configuration's order.</summary>
    public OrderedDictionary<string, SignalStatus> Signals { get; init; } = [];

    /// <summary>The number that the next sample of the signals will get.</summary>
    public long NextSignalSample { get; init; }

    public IReadOnlyList<ShelvedAlarm> ShelvedAlarms { get; init; } = [];
}

/// <param name="Value">Null while the quality is bad.</param>
/// <param name="Quality">Whether to trust it.</param>
/// <param name="AgeSeconds">Plant time since the last usable value.</param>
/// <param name="Written">What is sent to its output; null if it has none, or nothing has been sent yet.</param>
internal sealed record SignalStatus(double? Value, Quality Quality, double AgeSeconds, double? Written = null);

/// <param name="Name">The profile that runs, or that ran last.</param>
/// <param name="State">What it is doing.</param>
/// <param name="Step">Counted from one.</param>
/// <param name="Steps">How many it has.</param>
/// <param name="SecondsInStep">The time that the step has run, without its waits.</param>
internal sealed record ProfileStatus(string Name, ProfileState State, int Step, int Steps, double SecondsInStep);

/// <param name="Count">Scans run.</param>
/// <param name="Overruns">Scans skipped because an earlier one ended late.</param>
/// <param name="AllocatedBytes">By the scan thread, since its first scan.</param>
/// <param name="LatenessUs">How late the scan woke.</param>
/// <param name="DurationUs">How long the scan took, I/O included.</param>
/// <param name="LatenessHistogram">The number of scans per band of lateness; empty bands are left out.</param>
/// <param name="RealTime">Whether the scan thread has real-time priority.</param>
/// <param name="Collections">Garbage collections in the engine since its first scan.</param>
internal sealed record ScanStatus(
    long Count,
    long Overruns,
    long AllocatedBytes,
    Percentiles LatenessUs,
    Percentiles DurationUs,
    IReadOnlyList<HistogramBand> LatenessHistogram,
    bool RealTime,
    int Collections)
{
    /// <summary>The methods that .NET had to compile on the scan's thread.</summary>
    public long CompiledMethods { get; init; }
}

internal readonly record struct Percentiles(double P50, double P99, double P999, double Max);

internal readonly record struct HistogramBand(double UpToUs, long Count);

/// <param name="Measurements">By name; the i-th belongs to loop i.</param>
/// <param name="Actuators">By name; the i-th belongs to loop i.</param>
/// <param name="HasController">Whether auto is possible.</param>
/// <param name="OnProbation">Whether a new controller is still being watched.</param>
/// <param name="Test">The running tuning test or, once it has ended, the last one.</param>
/// <param name="NextSample">The number that the next sample will get.</param>
internal sealed record PlantStatus(
    OrderedDictionary<string, MeasurementStatus> Measurements,
    OrderedDictionary<string, ActuatorStatus> Actuators,
    bool HasController,
    bool OnProbation,
    TestStatus? Test,
    long NextSample)
{
    /// <summary>Its measured loads, by name.</summary>
    public OrderedDictionary<string, SignalStatus> Loads { get; init; } = [];

    /// <summary>Null if it has no profiles.</summary>
    public ProfileStatus? Profile { get; init; }
}

/// <param name="Value">Null while the quality is bad.</param>
/// <param name="Quality">Whether to trust it.</param>
/// <param name="AgeSeconds">Plant time since the last usable reading.</param>
/// <param name="Setpoint">As last set.</param>
/// <param name="WorkingSetpoint">Where a ramp towards the setpoint has got to.</param>
/// <param name="Mode">The actual mode.</param>
/// <param name="TargetMode">The mode that was asked for.</param>
/// <param name="Reason">Why the loop holds, or left auto.</param>
internal sealed record MeasurementStatus(
    double? Value, Quality Quality, double AgeSeconds, double Setpoint, double WorkingSetpoint,
    ActualMode Mode, Mode TargetMode, HoldReason Reason);

/// <param name="Value">Null until it has been read back at start.</param>
/// <param name="Saturated">Whether the controller asks for more than its range.</param>
/// <param name="Failed">Whether writes fail to reach it.</param>
/// <param name="OverriddenBy">The override that has it now, as <c>plant.name</c>.</param>
/// <param name="OnWire">What its device has confirmed, as its tag codes it; null if nothing, or behind a split, curve or pulse.</param>
internal sealed record ActuatorStatus(double? Value, bool Saturated, bool Failed, string? OverriddenBy = null, double? OnWire = null);

/// <param name="Running">False once the test has ended.</param>
/// <param name="Failure">Why the engine ended it, as a sentence; null if it runs or ended on request.</param>
/// <param name="FirstSample">The sample of the first scan of the current experiment.</param>
/// <param name="Done">The experiment's <c>Done</c>.</param>
/// <param name="Report">The experiment's <c>Report</c>.</param>
internal sealed record TestStatus(
    bool Running,
    string? Failure,
    long FirstSample,
    bool Done,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWriting)] IReadOnlyList<double> Report);

internal sealed record DeviceStatus(DeviceFault Fault, byte LastException, long Requests, long Errors, long Reconnects, double RoundTripUs);

internal enum AlarmKind : byte
{
    High,
    Low,
    BadQuality,
    Saturated,
    OutputFailed,
    WentToSafe,
    NeedsOtherLoops,
    Interlock,
    ProbationFailed,
    ControllerFailed,
    DeviceLost,
    Overruns,

    /// <summary>Retained state cannot be written.</summary>
    Storage,

    /// <summary>The station cannot write history.</summary>
    History,

    /// <summary>An output cannot be read back, or reads back a value that is not believed.</summary>
    ReadBack,
    HighHigh,
    LowLow,
    Deviation,
}

/// <param name="Id">Its source and kind, as in <c>column.xD:high</c>, <c>rack:device-lost</c> or <c>engine:overruns</c>.</param>
/// <param name="Kind">What kind it is.</param>
/// <param name="Plant">The plant that it belongs to, if any.</param>
/// <param name="Message">What is wrong, as a sentence.</param>
/// <param name="Active">False if the cause has gone and only the acknowledgement is missing.</param>
/// <param name="Acknowledged">Whether somebody has seen it.</param>
/// <param name="Since">When it was last raised.</param>
internal sealed record AlarmStatus(
    string Id, AlarmKind Kind, string? Plant, string Message, bool Active, bool Acknowledged, DateTimeOffset Since)
{
    /// <summary>From 1, the most urgent, to 3.</summary>
    public int Priority { get; init; }
}

/// <param name="Id">As in <see cref="AlarmStatus"/>.</param>
/// <param name="Kind">What kind it is.</param>
/// <param name="Message">What is wrong; null while its cause is absent.</param>
/// <param name="Until">When it returns to the list.</param>
internal sealed record ShelvedAlarm(string Id, AlarmKind Kind, string? Message, DateTimeOffset Until);

using System.Runtime.CompilerServices;

namespace MimoRuntime.Engine;

/// <summary>What a loop is doing. Snapshots hold these numbers, so they never change.</summary>
internal enum LoopState : byte
{
    /// <summary>The actuator stays, or goes where the operator sets it.</summary>
    Manual = 0,

    /// <summary>The controller moves the actuator, in the mode auto or cascade.</summary>
    Auto = 1,

    /// <summary>Auto is wanted, but something is in the way, so the actuator stays.</summary>
    Hold = 2,

    /// <summary>At the safe value for want of a measurement. Auto returns by itself.</summary>
    Safe = 3,

    /// <summary>At the safe value, and latched: only a new command moves the actuator again.</summary>
    Tripped = 4,
    TestFromManual = 5,
    TestFromAuto = 6,
}

internal enum LoopEvent : byte
{
    ManualChosen,

    /// <summary>Auto or cascade.</summary>
    AutoChosen,
    ActuatorSet,

    /// <summary>Something keeps the controller from running the loop.</summary>
    Blocked,
    Cleared,

    /// <summary>The measurement has been bad for <c>hold-for</c>.</summary>
    TimedOut,

    /// <summary>The same, under <c>resume: always</c>.</summary>
    TimedOutToResume,

    /// <summary>The measurement is good again, under <c>resume: never</c>.</summary>
    ReturnedNotToResume,

    /// <summary>The interlock trips, or the controller overflows.</summary>
    Trip,
    TestBegun,
    TestEnded,
}

/// <summary>
/// Every change of a loop's state. An event that is not listed for a state changes nothing. docs/operation.md mirrors this.
/// </summary>
internal static class ModeTable
{
    public static readonly (LoopState From, LoopEvent Event, LoopState To)[] Transitions =
    [
        (LoopState.Manual, LoopEvent.AutoChosen, LoopState.Hold),
        (LoopState.Manual, LoopEvent.Trip, LoopState.Tripped),
        (LoopState.Manual, LoopEvent.TestBegun, LoopState.TestFromManual),

        (LoopState.Auto, LoopEvent.ManualChosen, LoopState.Manual),
        (LoopState.Auto, LoopEvent.Blocked, LoopState.Hold),
        (LoopState.Auto, LoopEvent.Trip, LoopState.Tripped),
        (LoopState.Auto, LoopEvent.TestBegun, LoopState.TestFromAuto),

        (LoopState.Hold, LoopEvent.ManualChosen, LoopState.Manual),
        (LoopState.Hold, LoopEvent.Cleared, LoopState.Auto),
        (LoopState.Hold, LoopEvent.TimedOut, LoopState.Tripped),
        (LoopState.Hold, LoopEvent.TimedOutToResume, LoopState.Safe),
        (LoopState.Hold, LoopEvent.ReturnedNotToResume, LoopState.Manual),
        (LoopState.Hold, LoopEvent.Trip, LoopState.Tripped),
        (LoopState.Hold, LoopEvent.TestBegun, LoopState.TestFromAuto),

        (LoopState.Safe, LoopEvent.ManualChosen, LoopState.Tripped),
        (LoopState.Safe, LoopEvent.Cleared, LoopState.Auto),
        (LoopState.Safe, LoopEvent.Trip, LoopState.Tripped),
        (LoopState.Safe, LoopEvent.TestBegun, LoopState.TestFromAuto),

        (LoopState.Tripped, LoopEvent.AutoChosen, LoopState.Hold),
        (LoopState.Tripped, LoopEvent.ActuatorSet, LoopState.Manual),
        (LoopState.Tripped, LoopEvent.TestBegun, LoopState.TestFromManual),

        (LoopState.TestFromManual, LoopEvent.Trip, LoopState.Tripped),
        (LoopState.TestFromManual, LoopEvent.TestEnded, LoopState.Manual),

        (LoopState.TestFromAuto, LoopEvent.Trip, LoopState.Tripped),
        (LoopState.TestFromAuto, LoopEvent.TestEnded, LoopState.Hold),
    ];

    public static LoopState Next(LoopState state, LoopEvent happened)
    {
        foreach (var transition in Transitions)
        {
            if (transition.From == state && transition.Event == happened)
            {
                return transition.To;
            }
        }

        return state;
    }

    /// <summary>Whether the target mode is auto or cascade.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool WantsAuto(LoopState state) => state is LoopState.Auto or LoopState.Hold or LoopState.Safe or LoopState.TestFromAuto;

    /// <summary>The mode that users see.</summary>
    public static ActualMode Shown(LoopState state) => state switch
    {
        LoopState.Auto => ActualMode.Auto,
        LoopState.Hold => ActualMode.Hold,
        LoopState.TestFromManual or LoopState.TestFromAuto => ActualMode.Tuning,
        _ => ActualMode.Manual,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Driver DriverIn(LoopState state) => state switch
    {
        LoopState.Manual => Driver.Operator,
        LoopState.Auto => Driver.Controller,
        LoopState.Hold => Driver.Hold,
        LoopState.Safe or LoopState.Tripped => Driver.Trip,
        _ => Driver.Test,
    };
}

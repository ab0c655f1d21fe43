using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

// What a controller does about actuators that do not get what they are asked for.
public abstract partial class ControllerBlock
{
    // Below this, an actuator counts as having been free for long.
    private const double LeastSaturation = 0.01;

    // What each free actuator does to make up for the limited ones, and the share of the way to that which it goes in one scan.
    private readonly double makeUpRate;
    private LoopValues makeUps;
    private LoopValues saturations;

    // The loops whose saturation is above zero.
    private LoopSet saturated;
    private LoopSet lastLimited;
    private bool isMakingUp;

    /// <summary>In a disturbed step, the loops whose actuators did not get what they were asked for.</summary>
    private protected LoopSet Limited { get; private set; }

    /// <summary>Rises from 0 to 1 while the actuator stays limited, and falls again when it is free.</summary>
    private protected double Saturation(int loop) => saturations[loop];

    private void FollowLimits()
    {
        var limited = LoopSet.None;
        for (var i = 0; i < Size; i++)
        {
            if (Closed.Has(i) && (Links.Shortfalls[i] != 0 || saturated.Has(i)))
            {
                FollowSaturation(i, Links.SetpointChanges[i]);
            }

            limited = Links.Shortfalls[i] != 0 ? limited.With(i) : limited;
        }

        Limited = limited;
    }

    private void SetSaturation(int loop, double share)
    {
        saturations[loop] = share;
        saturated = share > 0 ? saturated.With(loop) : saturated.Without(loop);
    }

    /// <summary>
    /// While an actuator rests on a limit, the part of a setpoint change that lies out of reach only changes how far beyond the limit the
    /// demand is. So a small change has a small effect, and a change to a setpoint within reach is an ordinary step from where the plant
    /// is.
    /// </summary>
    private void FollowSaturation(int loop, double setpointChange)
    {
        var isLimited = Links.Shortfalls[loop] != 0 && HasIntegral(loop);
        var saturation = saturations[loop] + ((isLimited ? 1 : 0) - saturations[loop]) / Pace.GlideScans(loop);
        SetSaturation(loop, !isLimited && saturation < LeastSaturation ? 0 : saturation);
        if (!isLimited)
        {
            return;
        }

        var standingError = Links.Setpoints[loop] - setpointChange - Links.Measurements[loop];
        var errorBehindExcess = -Links.Shortfalls[loop] / ExcessPerError(loop);
        if (setpointChange == 0 || !(standingError * errorBehindExcess > 0) || !double.IsFinite(errorBehindExcess))
        {
            return;
        }

        var outOfReach = Math.MinMagnitude(standingError, errorBehindExcess);
        var isTowardsPlant = setpointChange * outOfReach < 0;
        var shift = saturation * (isTowardsPlant ? Math.MinMagnitude(setpointChange, -outOfReach) : setpointChange);
        Links.Shortfalls[loop] -= ExcessPerError(loop) * shift;

        Span<double> changes = stackalloc double[Limits.PlantSize];
        changes[loop] = -ExcessPerError(loop) * shift;
        Sharing.Compensate(Running, lastLimited.With(loop), changes);
        changes[loop] = 0;
        for (var i = 0; i < Size; i++)
        {
            makeUps[i] += changes[i];
        }

        ShiftSetpoint(loop, shift, changes);
    }

    /// <summary>
    /// The decoupler moves the free actuators as if the limited ones got all that they were asked for. So what those do not get is taken
    /// off again, at the steady-state gains, and the free loops keep their setpoints.
    /// </summary>
    private void MakeUpForLimits()
    {
        lastLimited = Limited & Closed;
        if (!isMakingUp && lastLimited.IsEmpty)
        {
            return;
        }

        Span<double> wanted = stackalloc double[Limits.PlantSize];
        for (var i = 0; i < Size; i++)
        {
            wanted[i] = lastLimited.Has(i) ? Links.Shortfalls[i] : 0;
        }

        Sharing.Compensate(Running, lastLimited, wanted);
        isMakingUp = false;
        for (var i = 0; i < Size; i++)
        {
            makeUps[i] = Lanes.Cut(makeUps[i] + makeUpRate * ((lastLimited.Has(i) ? 0 : wanted[i]) - makeUps[i]));
            Outputs[i] += makeUps[i];
            isMakingUp |= makeUps[i] != 0;
        }
    }
}

using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>The moves that were still on their way through a controller when its state was saved.</summary>
/// <param name="State">As the controller's block saved it.</param>
/// <param name="Actuators">Where the actuators stood then.</param>
internal sealed record RetainedTransient(double[] State, double[] Actuators)
{
    /// <summary>If an actuator has moved since, those moves have been made already, and making them again would be a bump.</summary>
    public bool StillHolds(Loop[] loops, PlantSettings plant)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            if (!(Math.Abs(loops[i].Actuator.Value - Actuators[i]) <= 0.001 * plant.Actuators[i].Range.Span))
            {
                return false;
            }
        }

        return true;
    }
}

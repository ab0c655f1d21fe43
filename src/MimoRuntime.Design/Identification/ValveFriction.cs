namespace MimoRuntime.Design.Identification;

/// <summary>How a valve fails to follow its demand. The default is a valve that does follow.</summary>
/// <param name="Band">In the actuator's unit.</param>
/// <param name="Slips">
/// True for stiction: the valve stays until the demand is a band away, and then jumps to it. False for backlash: on reversing, the demand
/// travels a band before the valve follows.
/// </param>
internal readonly record struct ValveFriction(double Band, bool Slips)
{
    /// <summary>The valve's position, if it starts in the middle of its band.</summary>
    public Staircase Follow(Staircase demand)
    {
        if (Band == 0)
        {
            return demand;
        }

        List<double> times = [], levels = [];
        var position = 0.0;
        for (var k = 0; k < demand.Times.Length; k++)
        {
            var distance = demand.Levels[k] - position;
            if (Math.Abs(distance) > (Slips ? Band : Band / 2))
            {
                position = demand.Levels[k] - (Slips ? 0 : Math.CopySign(Band / 2, distance));
                times.Add(demand.Times[k]);
                levels.Add(position);
            }
        }

        return demand with { Times = [.. times], Levels = [.. levels] };
    }
}

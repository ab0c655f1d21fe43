namespace MimoRuntime.Blocks.Experiments.Quick;

/// <summary>
/// Runs a <see cref="RelayBankPlan"/>. A relay switches once it has driven its measurement through the hysteresis, but never before its
/// shortest dwell nor after its longest. Both are drawn anew at each switch: plain relays on interacting loops lock to one frequency, and
/// then no fit can tell their effects apart.
/// </summary>
internal sealed class RelayBank : IExperiment
{
    private const double ShortestDwell = 0.35, LongestDwell = 1.8;

    /// <summary>Some moves are smaller: to moves of one size, a valve with backlash looks like a good valve on a weaker plant.</summary>
    private const int OneSmallMoveIn = 4;
    private const double SmallMove = 0.4;

    private readonly Relay[] relays;
    private readonly MeasurementWatch[] watches;
    private readonly Random random;

    /// <summary>Per measurement, its last two readings and their median with the newest, which one spike cannot move.</summary>
    private readonly (double Older, double Old, double Median)[] readings;
    private bool started;

    public RelayBank(RelayBankPlan plan, double scanSeconds)
    {
        relays = [.. plan.Relays.Select(relay => new Relay(relay, [.. relay.Signs], relay.DwellSeconds / scanSeconds))];
        watches = [.. plan.Watches];
        readings = new (double, double, double)[watches.Length];
        random = new Random(plan.Seed);
    }

    /// <summary>Never: the station decides when it has seen enough.</summary>
    public bool Done => false;

    public ReadOnlySpan<double> Report => [];

    public void Step(ReadOnlySpan<double> measurements, Span<double> moves)
    {
        for (var i = 0; i < readings.Length; i++)
        {
            var (older, old, _) = started ? readings[i] : (measurements[i], measurements[i], 0);
            readings[i] = (old, measurements[i], Math.Clamp(measurements[i], Math.Min(older, old), Math.Max(older, old)));
        }

        for (var j = 0; j < relays.Length; j++)
        {
            var relay = relays[j];
            if (!started)
            {
                // Carries on from the plan before, part of the way through a dwell.
                Enter(relay, moves[j] != 0 ? Math.Sign(moves[j]) : 2 * random.Next(2) - 1);
                relay.Age = random.NextDouble() * relay.Longest;
            }
            else if (++relay.Age >= relay.Longest || relay.Age >= relay.Shortest && HasCrossed(relay))
            {
                Enter(relay, -relay.Direction);
            }

            relay.Withdrawn |= PushesPastAGuard(relay);
            moves[j] = relay.Withdrawn ? 0 : relay.Share * (relay.Direction > 0 ? relay.Plan.Up : relay.Plan.Down);
        }

        started = true;
    }

    private void Enter(Relay relay, int direction)
    {
        (relay.Direction, relay.Age, relay.Withdrawn) = (direction, 0, false);
        relay.Share = random.Next(OneSmallMoveIn) == 0 ? SmallMove : 1;
        relay.Longest = relay.DwellScans * double.Lerp(ShortestDwell, LongestDwell, random.NextDouble());
        relay.Shortest = double.Lerp(relay.DwellScans * ShortestDwell, relay.Longest, random.NextDouble());
    }

    private bool HasCrossed(Relay relay)
    {
        var watched = relay.Plan.Measurement;
        return relay.Direction * relay.Signs[watched] * (readings[watched].Median - watches[watched].Rest) > relay.Plan.Hysteresis;
    }

    // Going back to rest is safe even if a sign is wrong, which pushing the other way is not.
    private bool PushesPastAGuard(Relay relay)
    {
        for (var i = 0; i < watches.Length; i++)
        {
            var side = readings[i].Median > watches[i].GuardHigh ? 1 : readings[i].Median < watches[i].GuardLow ? -1 : 0;
            if (side != 0 && side * relay.Direction * relay.Signs[i] >= 0)
            {
                return true;
            }
        }

        return false;
    }

    private sealed record Relay(RelayPlan Plan, int[] Signs, double DwellScans)
    {
        public int Direction { get; set; }

        /// <summary>Of the planned move.</summary>
        public double Share { get; set; }

        /// <summary>Scans since the last switch.</summary>
        public double Age { get; set; }

        public double Shortest { get; set; }

        public double Longest { get; set; }

        /// <summary>Whether a guard has sent it back to rest until its next switch.</summary>
        public bool Withdrawn { get; set; }
    }
}

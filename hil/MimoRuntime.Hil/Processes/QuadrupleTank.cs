using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>
/// Johansson's quadruple tank (2000), in s, cm and V. Pump 1 feeds tanks 1 and 4, pump 2 feeds tanks 2 and 3, and tanks 3 and 4 drain into
/// tanks 1 and 2: Aᵢ·hᵢ′ = inflow − aᵢ·√(2g·hᵢ). It is minimum phase while the two splits add up to more than one.
/// </summary>
internal sealed record QuadrupleTank : Truth
{
    private const double Gravity = 981;

    public IReadOnlyList<double> Voltages { get; init; } = [];

    public IReadOnlyList<double> PumpGains { get; init; } = [];

    public IReadOnlyList<double> Splits { get; init; } = [];

    public IReadOnlyList<double> TankAreas { get; init; } = [28, 32, 28, 32];

    public IReadOnlyList<double> OutletAreas { get; init; } = [0.071, 0.057, 0.071, 0.057];

    public double SensorGain { get; init; } = 0.5;

    public override PlantModel Linear =>
        new(TimeUnit.Second, ["pump1", "pump2"], ["level1", "level2"], new TransferMatrix(2, 2, LinearPath));

    /// <summary>The level at which a tank's outflow equals its inflow at the operating point.</summary>
    public double RestingLevel(int tank)
    {
        var inflow = Pumped(tank, Voltages[0], Voltages[1]) + (tank < 2 ? Pumped(tank + 2, Voltages[0], Voltages[1]) : 0);
        return Math.Pow(inflow / OutletAreas[tank], 2) / (2 * Gravity);
    }

    public override IProcess Start(PlantSettings plant, TimeSpan step)
    {
        var matched = plant.Size == 2
            ? MatchedTo(plant)
            : throw new BadInputException(
                $"{File}: the quadruple tank has 2 loops, but {plant.Name} has {plant.Size}. Give a model of that size.");
        var (pumps, sensors) = (ModelMatching.Order(Linear.Inputs, matched.Inputs)!, ModelMatching.Order(Linear.Outputs, matched.Outputs)!);
        return new Process(this, step.TotalSeconds, pumps, sensors);
    }

    private double Pumped(int tank, double first, double second) => tank switch
    {
        0 => Splits[0] * PumpGains[0] * first,
        1 => Splits[1] * PumpGains[1] * second,
        2 => (1 - Splits[1]) * PumpGains[1] * second,
        _ => (1 - Splits[0]) * PumpGains[0] * first,
    };

    private double Outflow(int tank, double level) => OutletAreas[tank] * Math.Sqrt(2 * Gravity * Math.Max(level, 0));

    private double Lag(int tank) => TankAreas[tank] / OutletAreas[tank] * Math.Sqrt(2 * RestingLevel(tank) / Gravity);

    private TransferFunction LinearPath(int tank, int pump)
    {
        var lower = TransferFunction.FirstOrder(SensorGain * PumpGains[pump] * Lag(tank) / TankAreas[tank], Lag(tank));
        return tank == pump ? Splits[pump] * lower : TransferFunction.FirstOrder(1 - Splits[pump], Lag(tank + 2)) * lower;
    }

    /// <summary>The classical Runge-Kutta method, in pieces far shorter than the shortest lag.</summary>
    private sealed class Process(QuadrupleTank rig, double seconds, int[] pumps, int[] sensors) : IProcess
    {
        private static readonly double[] Reach = [0, 0.5, 0.5, 1], Weight = [1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0];

        private readonly int pieces = (int)Math.Clamp(Math.Ceiling(50 * seconds / Enumerable.Range(0, 4).Min(rig.Lag)), 1, 10_000);
        private readonly double[] resting = [.. Enumerable.Range(0, 4).Select(rig.RestingLevel)];
        private readonly double[] levels = [.. Enumerable.Range(0, 4).Select(rig.RestingLevel)];

        public void Advance(ReadOnlySpan<double> inputs, Span<double> outputs)
        {
            var first = Math.Max(rig.Voltages[0] + inputs[pumps[0]], 0);
            var second = Math.Max(rig.Voltages[1] + inputs[pumps[1]], 0);
            for (var piece = 0; piece < pieces; piece++)
            {
                Integrate(first, second, seconds / pieces);
            }

            for (var i = 0; i < 2; i++)
            {
                outputs[i] = rig.SensorGain * (levels[sensors[i]] - resting[sensors[i]]);
            }
        }

        private void Integrate(double first, double second, double span)
        {
            Span<double> slopes = stackalloc double[4], outflows = stackalloc double[4], changes = stackalloc double[4];
            for (var stage = 0; stage < 4; stage++)
            {
                for (var tank = 0; tank < 4; tank++)
                {
                    outflows[tank] = rig.Outflow(tank, levels[tank] + Reach[stage] * span * slopes[tank]);
                }

                for (var tank = 0; tank < 4; tank++)
                {
                    var inflow = rig.Pumped(tank, first, second) + (tank < 2 ? outflows[tank + 2] : 0);
                    slopes[tank] = (inflow - outflows[tank]) / rig.TankAreas[tank];
                    changes[tank] += Weight[stage] * span * slopes[tank];
                }
            }

            for (var tank = 0; tank < 4; tank++)
            {
                levels[tank] = Math.Max(levels[tank] + changes[tank], 0);
            }
        }
    }
}

using MathNet.Numerics.Statistics;

namespace MimoRuntime.Hil.Tests;

public class SimulatorTests
{
    [Fact]
    public void A_load_gives_the_closed_form_response_and_goes_when_its_time_is_up()
    {
        var simulator = Bench.Column("timeline: [{ at: 1 min, do: load, target: column.steam, value: 0.1, for: 10 min }]");
        static double Step(double minutes) => minutes > 3 ? -1.89 * (1 - Math.Exp(-(minutes - 3) / 21)) : 0;

        foreach (var minutes in new[] { 0, 4, 5, 14, 40 })
        {
            simulator.AdvanceTo(60 * minutes);
            Assert.Equal(96 + Step(minutes - 1) - Step(minutes - 11), simulator.Plants[0].Sensors[0].TrueValue, 1e-10);
        }
    }

    [Fact]
    public void A_plant_changes_without_a_bump_and_answers_later_moves_with_its_new_gain()
    {
        var simulator = Bench.Column("timeline: [{ at: 10 h, do: change, target: column, model: simulator/wood-berry-stronger.yaml }]");
        var plant = simulator.Plants[0];

        plant.Valves[0].Demand += 0.1;
        simulator.AdvanceTo(11 * 3600);
        Assert.Equal(96 + 1.28, plant.Sensors[0].TrueValue, 1e-9);
        plant.Valves[0].Demand += 0.1;
        simulator.AdvanceTo(21 * 3600);
        Assert.Equal(96 + 1.28 + 1.536, plant.Sensors[0].TrueValue, 1e-9);
    }

    [Theory]
    [InlineData("stiction, value: 0.15", new[] { 0, 0.2, 0.2, -0.1, 1.05 })]
    [InlineData("deadband, value: 0.1", new[] { 0.05, 0.15, 0.15, -0.05, 1 })]
    [InlineData("stuck", new[] { 0.0, 0, 0, 0, 0 })]
    [InlineData("gain, value: 0.8", new[] { 0.08, 0.16, 0.096, -0.08, 0.84 })]
    [InlineData("overflow", new[] { 0.1, 0.2, 0.12, -0.1, -0.95 })]
    public void A_faulty_valve_follows_its_demand_as_the_fault_says(string fault, double[] expected)
    {
        var simulator = Bench.Column($"timeline: [{{ target: column.reflux, do: {fault} }}]");
        simulator.AdvanceTo(0);
        var valve = simulator.Plants[0].Valves[0];

        foreach (var (move, felt) in new[] { 0.1, 0.2, 0.12, -0.1, 2 }.Zip(expected))
        {
            valve.Demand = 1.95 + move;
            Assert.Equal(felt, valve.Move(), 1e-12);
        }
    }

    [Theory]
    [InlineData("drift, rate: 6/min", new[] { 96, 96, 96.1, 96.2, 96.3 })]
    [InlineData("spike, value: 2, every: 2 s", new[] { 96.0, 98, 96, 98, 96 })]
    [InlineData("quantise, value: 5", new[] { 96.0, 95, 95, 95, 95 })]
    [InlineData("no-value, for: 2 s", new[] { 96, double.NaN, double.NaN, 96, 96 })]
    [InlineData("wire-break, for: 1 s", new[] { 96, 89.6875, 96, 96, 96 })]
    [InlineData("short-circuit, for: 1 s", new[] { 96, 100.9375, 96, 96, 96 })]
    public void A_faulty_sensor_reads_as_the_fault_says_while_the_true_value_rests(string fault, double[] expected)
    {
        var simulator = Bench.Column($"timeline: [{{ at: 1 s, target: column.xD, do: {fault} }}]");
        var sensor = simulator.Plants[0].Sensors[0];

        foreach (var (second, reading) in expected.Index())
        {
            simulator.AdvanceTo(second);
            Assert.Equal(reading, sensor.Read(simulator.Now), 1e-12);
            Assert.Equal(96, sensor.TrueValue);
        }
    }

    [Fact]
    public void A_frozen_sensor_misses_a_load_until_it_is_cleared()
    {
        var simulator = Bench.Column("timeline: [{ do: freeze, target: column.xD }, { do: load, target: column.reflux, value: 0.1 }]");
        var sensor = simulator.Plants[0].Sensors[0];
        simulator.AdvanceTo(10 * 3600);

        Assert.Equal(96, sensor.Read(simulator.Now));
        simulator.Inject(new ScenarioEvent(default, Effect.Clear, "column.xD"));
        Assert.Equal(97.28, sensor.Read(simulator.Now), 1e-9);
    }

    [Fact]
    public void Noise_has_the_deviation_asked_for_and_repeats_with_its_seed()
    {
        static double[] Readings(int seed)
        {
            var sensor = Bench.Column($"noise: 0.02\nseed: {seed}").Plants[0].Sensors[1];
            return [.. Enumerable.Range(0, 20_000).Select(_ => sensor.Read(default))];
        }

        Near.Percent(0.02, Readings(1).StandardDeviation(), 2);
        Assert.Equal(Readings(1), Readings(1));
        Assert.NotEqual(Readings(1), Readings(2));
    }

    [Fact]
    public void Between_events_a_step_allocates_nothing()
    {
        var simulator = Bench.Column("""
            noise: 0.01
            timeline: [{ do: stiction, target: column.steam, value: 0.01 }, { do: drift, target: column.xD, rate: 1/h }]
            """);
        void Run(int until)
        {
            for (var step = simulator.Steps; step < until; step++)
            {
                simulator.AdvanceTo(step);
                simulator.Plants[0].Sensors[0].Read(simulator.Now);
            }
        }

        Run(10);
        var before = GC.GetAllocatedBytesForCurrentThread();
        Run(500);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}

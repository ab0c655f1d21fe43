using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Hil;
using MimoRuntime.Models;

namespace MimoRuntime.Simulation;

/// <summary>A closed loop to simulate, in deviations from the operating point.</summary>
/// <param name="Model">Gives the names and the time unit, and the plant unless there is a <see cref="Truth"/>.</param>
/// <param name="Controller">With one loop for each output.</param>
/// <param name="Scenario">The setpoint steps and loads.</param>
internal sealed record SimulationRequest(PlantModel Model, Controller Controller, StepScenario Scenario)
{
    public const long MostScans = 100_000_000;

    // Far beyond any signal of a stable loop, and yet far from overflow.
    private const double Unbounded = 1e30;
    private const double LargestStep = 1e15;

    public Truth? Truth { get; init; }

    /// <summary>Null for one so fine that the result is that of the continuous controller.</summary>
    public TimeSpan? Scan { get; init; }

    public double Noise { get; init; }

    public int Seed { get; init; } = 1;

    /// <summary>By input name.</summary>
    public IReadOnlyDictionary<string, Interval> Limits { get; init; } = new Dictionary<string, Interval>();

    /// <summary>By input name, per second.</summary>
    public IReadOnlyDictionary<string, double> Rates { get; init; } = new Dictionary<string, double>();

    /// <summary>The loop as a configuration with one plant, at rest at zero and in auto.</summary>
    public RuntimeSettings ToSettings()
    {
        Check();
        var wide = new Interval(-Unbounded, Unbounded);
        var plant = new PlantSettings
        {
            Name = "plant",
            Model = Model,
            Controller = Controller,
            Start = Mode.Auto,
            Measurements = [.. Model.Outputs.Select(name => new MeasurementSettings { Name = name, Range = wide, Setpoint = 0 })],
            Actuators = [.. Model.Inputs.Select(name => new ActuatorSettings
            {
                Name = name,
                Range = Limits.GetValueOrDefault(name, wide),
                Nominal = 0,
                RatePerSecond = Rates.TryGetValue(name, out var rate) ? rate : null,
            })],
        };
        return new RuntimeSettings { Scan = Scan ?? FineScan(), Plants = [plant] };
    }

    private void Check()
    {
        if (Model.Matrix.Rows != Model.Matrix.Columns || Controller.Size != Model.Matrix.Rows)
        {
            throw new BadInputException(
                $"The model is {Model.Matrix.Rows}×{Model.Matrix.Columns} and the controller has {Controller.Size} loop(s). "
                + "Give a square model, and a controller with one loop for each output.");
        }

        if (Limits.Keys.Concat(Rates.Keys).FirstOrDefault(name => !Model.Inputs.Contains(name)) is { } unknown)
        {
            throw new BadInputException(
                $"The model has no input {Spelling.Quote(unknown)} to limit. {Spelling.Suggest(unknown, Model.Inputs)}");
        }

        if (Scenario.Steps.Any(step => Math.Abs(step.Size) > LargestStep))
        {
            throw new BadInputException($"A step or load may be at most {LargestStep:G}. Check its exponent.");
        }

        var seconds = Scenario.Until * Model.TimeUnit.Seconds();
        if (seconds is < 1e-3 or > Durations.LongestSeconds)
        {
            throw new BadInputException($"A run of {seconds:G4} s is out of range. Give --until, from 1 ms to 100 years.");
        }

        if (Scan is { } scan && (scan.TotalSeconds > seconds || seconds / scan.TotalSeconds > MostScans))
        {
            throw new BadInputException($"--scan {Durations.Write(scan)} does not fit --until. Make it from 1 to {MostScans} scans long.");
        }
    }

    /// <summary>
    /// Sampling adds half a scan of dead time. So the scan is a round number at most 1/200 of the shortest lag or dead time between an
    /// actuator and its own measurement, but with no fewer than 20,000 scans in the run, nor much over a million.
    /// </summary>
    private TimeSpan FineScan()
    {
        var shortest = Enumerable.Range(0, Model.Matrix.Rows).SelectMany(i => Model.Matrix[i, i].Terms)
            .SelectMany(term => term.Poles().Select(pole => 1 / pole.Magnitude).Append(term.Delay))
            .Where(time => time > 0).Append(double.PositiveInfinity).Min();
        var wanted = Math.Clamp(shortest / 200, Scenario.Until / 1e6, Scenario.Until / 2e4);
        var decade = Math.Pow(10, Math.Floor(Math.Log10(wanted) + 1e-9));
        var round = decade * (wanted / decade) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
        return TimeSpan.FromTicks(Math.Max(1, (long)Math.Round(round * Model.TimeUnit.Seconds() * TimeSpan.TicksPerSecond)));
    }
}

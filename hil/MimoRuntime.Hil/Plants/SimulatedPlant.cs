using MimoRuntime.Configuration;

namespace MimoRuntime.Hil;

/// <summary>One plant: valves, process and sensors. It starts at rest, at its nominal values and setpoints.</summary>
internal sealed class SimulatedPlant
{
    private readonly Truth original;
    private readonly TimeSpan step;
    private readonly double[] inputs;
    private readonly double[] outputs;
    private Truth current;
    private IProcess process;

    public SimulatedPlant(PlantSettings settings, Truth truth, TimeSpan step, double noise, Random seeds)
    {
        (Settings, original, current, this.step) = (settings, truth, truth, step);
        process = truth.Start(settings, step);
        (inputs, outputs) = (new double[settings.Size], new double[settings.Size]);

        // Each sensor draws its own noise, so that the order in which devices are read does not matter.
        Sensors = [.. settings.Measurements.Select(measurement => new Sensor(measurement, noise, new Random(seeds.Next())))];
        Valves = [.. settings.Actuators.Select(actuator => new Valve(actuator))];
    }

    public PlantSettings Settings { get; }

    public Sensor[] Sensors { get; }

    public Valve[] Valves { get; }

    public Conditions Conditions { get; } = new();

    /// <summary>What the interlock input reads.</summary>
    public double InterlockInput => Conditions.Has(Effect.Trip) == Settings.Interlock?.TripsWhen ? 1 : 0;

    public void Advance()
    {
        for (var j = 0; j < inputs.Length; j++)
        {
            inputs[j] = Valves[j].Move();
        }

        process.Advance(inputs, outputs);
        for (var i = 0; i < outputs.Length; i++)
        {
            Sensors[i].Deviation = outputs[i];
        }
    }

    /// <summary>Takes up a change of plant that has begun or ended.</summary>
    public void FollowChange()
    {
        var truth = Conditions.Find(Effect.Change)?.Model ?? original;
        if (!ReferenceEquals(truth, current))
        {
            (current, process) = (truth, new ChangedProcess(process, truth.Start(Settings, step), [.. inputs]));
        }
    }
}

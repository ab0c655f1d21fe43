using MimoRuntime.Blocks;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

/// <summary>The real scan on the virtual clock against a linear plant at rest at zero, with switches for faults.</summary>
internal sealed class Bench : IFieldIo, IDisposable
{
    /// <summary>The tests build thousands of runtimes, and the usual megabytes of samples would take most of their time.</summary>
    public const int FewSamples = 1024;

    private readonly MatrixBlock plant;
    private readonly double[] held;

    public Bench(
        PlantModel model,
        Controller? controller,
        Func<PlantSettings, PlantSettings>? change = null,
        double scanSeconds = 6,
        string data = "",
        int mostSamples = FewSamples)
    {
        Model = model;
        var size = model.Inputs.Count;
        var settings = new PlantSettings
        {
            Name = "p",
            Controller = controller,
            Start = Mode.Auto,
            Measurements = [.. model.Outputs.Select(name => new MeasurementSettings { Name = name, Range = new(-50, 50), Setpoint = 0 })],
            Actuators = [.. model.Inputs.Select(name => new ActuatorSettings { Name = name, Range = new(-1, 1), Nominal = 0 })],
        };
        Settings =
            new RuntimeSettings { Scan = TimeSpan.FromSeconds(scanSeconds), DataFolder = data, Plants = [change?.Invoke(settings) ?? settings] };
        plant = new MatrixBlock(model.Matrix, model.TimeUnit.Count(Settings.Scan), Hold.Constant);
        (Y, U, held, Load, Broken, Silent, Unwritable) =
            (new double[size], new double[size], new double[size], new double[size], new bool[size], new bool[size], new bool[size]);
        Image = new IoImage(Settings);
        Runtime = new VirtualRuntime(Settings, this, mostSamples: mostSamples);
    }

    public RuntimeSettings Settings { get; }

    public PlantModel Model { get; }

    /// <summary>With -1 the actuators act the other way round.</summary>
    public double Sign { get; set; } = 1;

    public IoImage Image { get; private set; }

    public VirtualRuntime Runtime { get; private set; }

    /// <summary>The true measurements.</summary>
    public double[] Y { get; }

    /// <summary>What the actuators' device holds.</summary>
    public double[] U { get; }

    /// <summary>Added to the actuators on their way into the plant.</summary>
    public double[] Load { get; }

    public bool[] Broken { get; }

    public bool[] Silent { get; }

    public bool[] Unwritable { get; }

    /// <summary>Writes vanish, as in the scans before a device is known to be lost.</summary>
    public bool LosesWrites { get; set; }

    public bool ReadsBack { get; set; } = true;

    public bool ReadBackIsSilent { get; set; }

    public Func<int, double, double>? Sensor { get; set; }

    /// <summary>Null for an input that does not answer.</summary>
    public bool? Interlock { get; set; } = false;

    /// <summary>The largest move of any actuator in one scan during the last <see cref="Run"/>.</summary>
    public double LargestMove { get; private set; }

    public static Bench WoodBerry(Func<PlantSettings, PlantSettings>? change = null, string data = "") =>
        new(Testing.Plants.WoodBerry, Testing.Plants.TsayController, change, data: data);

    public static PlantSettings EachActuator(PlantSettings plant, Func<ActuatorSettings, ActuatorSettings> change) =>
        plant with { Actuators = [.. plant.Actuators.Select(change)] };

    public static PlantSettings EachMeasurement(PlantSettings plant, Func<MeasurementSettings, MeasurementSettings> change) =>
        plant with { Measurements = [.. plant.Measurements.Select(change)] };

    public MeasurementStatus Loop(int index) => Runtime.Status().Plants["p"].Measurements.GetAt(index).Value;

    public AlarmStatus? Alarm(AlarmKind kind) => Runtime.Status().Alarms.FirstOrDefault(alarm => alarm.Kind == kind);

    public Bench Do(Command command)
    {
        Runtime.Execute(command, "test");
        return this;
    }

    public Bench Set(string name, double value) => Do(new SetValue("p", name, value));

    public Bench Run(double minutes, Action? afterEachScan = null)
    {
        LargestMove = 0;
        for (var scans = Math.Max(1, Math.Round(minutes * 60 / Settings.Scan.TotalSeconds)); scans > 0; scans--)
        {
            Runtime.Scan();
            afterEachScan?.Invoke();
        }

        return this;
    }

    /// <summary>A new engine on the same plant, as after a crash.</summary>
    public void Restart(RuntimeSettings? settings = null)
    {
        Runtime.Dispose();
        Image = new IoImage(settings ?? Settings);
        Runtime = new VirtualRuntime(settings ?? Settings, this, mostSamples: FewSamples);
    }

    /// <summary>A new engine on the same plant, with this one's snapshot as the state file holds it.</summary>
    public Bench RestartFromSnapshot(Freshness freshness = Freshness.Unbroken, double ageSeconds = 0)
    {
        var snapshot = Snapshots.Of(Runtime);
        Restart();
        Runtime.Core.Cycle.Load(new SnapshotLoader(snapshot) { Freshness = freshness, AgeSeconds = ageSeconds });
        return this;
    }

    /// <summary>The same seed gives the same noise in the same scan.</summary>
    public Bench WithNoise(double deviation, int seed = 1)
    {
        var noise = new MathNet.Numerics.Distributions.Normal(0, deviation, new Random(seed));
        Sensor = (_, value) => value + noise.Sample();
        return this;
    }

    public void Exchange(long tick, long deadlineNs, IPlantLogic logic)
    {
        var image = Image;
        if (image.Inputs.Length > Y.Length)
        {
            image.Inputs[^1] = new Reading { Value = Interlock == true ? 1 : 0, Quality = Quality.Good, Fresh = Interlock is not null };
        }

        for (var i = 0; i < Y.Length; i++)
        {
            image.Inputs[i] =
                new Reading { Value = Sensor?.Invoke(i, Y[i]) ?? Y[i], Quality = Broken[i] ? Quality.Bad : Quality.Good, Fresh = !Silent[i] };
            image.Outputs[i].ReadBack = ReadsBack ? U[i] : double.NaN;
            image.Outputs[i].WasReadBack = !Unwritable[i] && !ReadBackIsSilent;
            image.Outputs[i].Failed = Unwritable[i];
        }

        logic.Compute(0);
        for (var i = 0; i < U.Length; i++)
        {
            image.Outputs[i].Confirmed = image.Outputs[i].Enabled && !Unwritable[i] && !LosesWrites;
            var written = image.Outputs[i].Confirmed ? image.Outputs[i].Value : U[i];
            LargestMove = Math.Max(LargestMove, Math.Abs(written - U[i]));
            (U[i], held[i]) = (written, Sign * written + Load[i]);
        }

        plant.Step(held, Y);
    }

    public void Dispose() => Runtime.Dispose();
}

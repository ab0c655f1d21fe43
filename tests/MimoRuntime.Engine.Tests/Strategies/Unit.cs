using System.Text.RegularExpressions;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

/// <summary>The real scan at one second, on a configuration's text and a process written in C#, with switches for faults.</summary>
internal sealed class Unit : IFieldIo, IDisposable
{
    private readonly Action<Unit> process;

    /// <param name="yaml">Its plants and signals. IN, OUT and COIL stand for tags at free addresses.</param>
    /// <param name="process">Advances the values by one second.</param>
    /// <param name="controllers">By plant.</param>
    public Unit(string yaml, Action<Unit> process, Dictionary<string, Controller> controllers)
    {
        this.process = process;
        var read = Read(yaml);
        Settings =
            read with { Plants = [.. read.Plants.Select(plant => plant with { Controller = controllers.GetValueOrDefault(plant.Name) })] };
        Image = new IoImage(Settings);
        Runtime = new VirtualRuntime(Settings, this, mostSamples: Bench.FewSamples);
        foreach (var tag in Image.Wiring.All)
        {
            Values[tag.Name] = tag.IsSwitched ? tag.Range.Low : tag.Nominal;
        }
    }

    public RuntimeSettings Settings { get; }

    public IoImage Image { get; private set; }

    public VirtualRuntime Runtime { get; private set; }

    /// <summary>The process's values and what its devices hold, by name.</summary>
    public Dictionary<string, double> Values { get; } = [];

    /// <summary>The tags that cannot be read or written.</summary>
    public HashSet<string> Broken { get; } = [];

    public Func<double> Noise { get; set; }

    /// <summary>By the engine's own part of the scans.</summary>
    public long AllocatedBytes { get; private set; }

    public double this[string name]
    {
        get => Values.GetValueOrDefault(name);
        set => Values[name] = value;
    }

    public static RuntimeSettings Read(string yaml)
    {
        var address = 0;
        var wired = Regex.Replace(yaml, @"\b(IN|OUT|COIL)\b", tag => $"{{ device: rack, address: {address += 2}, table: " + tag.Value switch
        {
            "IN" => "input, type: float32 }",
            "OUT" => "holding, type: float32 }",
            _ => "coil }",
        });
        return ConfigurationFile.Format.Parse(
            $"format: 1\nscan: 1 s\ndevices: {{ rack: {{ address: 127.0.0.1:502 }} }}\n{wired}", "unit.yaml");
    }

    public static DiagonalController Pi(double kc, double? ti) => new(TimeUnit.Second, [new PidLoop(kc, ti)]);

    public void Lag(string name, double input, double seconds) => this[name] += (1 - Math.Exp(-1 / seconds)) * (input - this[name]);

    public Loop Loop(string plant) => Runtime.Core.Plants.Find(plant).Loops[0];

    public Unit Do(Command command)
    {
        Runtime.Execute(command, "test");
        return this;
    }

    public Unit Run(int seconds, Action afterEachScan = null)
    {
        for (; seconds > 0; seconds--)
        {
            Runtime.Scan();
            afterEachScan?.Invoke();
        }

        return this;
    }

    /// <summary>Runs, and returns the largest change of a value in one scan.</summary>
    public double LargestMove(string name, int seconds)
    {
        double last = this[name], largest = 0;
        Run(seconds, () => (largest, last) = (Math.Max(largest, Math.Abs(this[name] - last)), this[name]));
        return largest;
    }

    public Unit RestartFromSnapshot(Freshness freshness = Freshness.Unbroken, double ageSeconds = 0)
    {
        var snapshot = Snapshots.Of(Runtime);
        Runtime.Dispose();
        Image = new IoImage(Settings);
        Runtime = new VirtualRuntime(Settings, this, mostSamples: Bench.FewSamples);
        Runtime.Core.Cycle.Load(new SnapshotLoader(snapshot) { Freshness = freshness, AgeSeconds = ageSeconds });
        return this;
    }

    public void Exchange(long tick, long deadlineNs, IPlantLogic logic)
    {
        foreach (var tag in Image.Wiring.Inputs)
        {
            Image.Inputs[tag.Slot].Set(this[tag.Name] + (Noise?.Invoke() ?? 0), Broken.Contains(tag.Name) ? Quality.Bad : Quality.Good);
        }

        foreach (var tag in Image.Wiring.Outputs)
        {
            ref var output = ref Image.Outputs[tag.Slot];
            output.Failed = Broken.Contains(tag.Name);
            output.WasReadBack = !output.Failed;
            output.ReadBack = this[tag.Name];
        }

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var group = 0; group < Image.Wiring.GroupCount; group++)
        {
            logic.Compute(group);
        }

        AllocatedBytes += GC.GetAllocatedBytesForCurrentThread() - before;
        foreach (var tag in Image.Wiring.Outputs)
        {
            ref var output = ref Image.Outputs[tag.Slot];
            output.Confirmed = output.Enabled && !output.Failed;
            this[tag.Name] = output.Confirmed ? output.Value : this[tag.Name];
        }

        process(this);
    }

    public void Dispose() => Runtime.Dispose();
}

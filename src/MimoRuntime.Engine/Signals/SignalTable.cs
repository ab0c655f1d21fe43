using System.Runtime.CompilerServices;
using MimoRuntime.Configuration.Expressions;

namespace MimoRuntime.Engine;

/// <summary>
/// Whatever has a name and a value: readings, computed values, setpoints and actuators. Expressions read it, and the status, the samples
/// and SCADA are views of it. Only the scan thread writes to it.
/// </summary>
internal sealed class SignalTable
{
    private readonly Dictionary<string, int> slots;
    private readonly double[] values;
    private readonly byte[] grades;
    private readonly double[] ages;

    public SignalTable(IReadOnlyCollection<string> names)
    {
        slots = names.Index().ToDictionary(name => name.Item, name => name.Index);
        values = [.. names.Select(_ => double.NaN)];
        grades = [.. names.Select(_ => Grades.Bad)];
        ages = new double[names.Count];
        Scope = new Scope(values, grades, name => slots.TryGetValue(name, out var slot) ? slot : null, names);
    }

    public Scope Scope { get; }

    public Signal this[string name] => new(values, grades, ages, slots[name]);
}

/// <summary>One entry of the <see cref="SignalTable"/>.</summary>
internal readonly struct Signal(double[] values, byte[] grades, double[] ages, int slot)
{
    /// <summary>NaN while the quality is bad, so that it cannot pass for a number.</summary>
    public double Value => values[slot];

    public Quality Quality => QualityOf(grades[slot]);

    /// <summary>Seconds since the last usable value.</summary>
    public ref double Age => ref ages[slot];

    public static Quality QualityOf(byte grade) => (Quality)(Grades.Bad - grade);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(double value, Quality quality)
    {
        values[slot] = value;
        grades[slot] = (byte)(Grades.Bad - (byte)quality);
    }

    /// <summary>For a value that is good whenever it is known.</summary>
    public void Set(double value) => Set(value, double.IsNaN(value) ? Quality.Bad : Quality.Good);
}

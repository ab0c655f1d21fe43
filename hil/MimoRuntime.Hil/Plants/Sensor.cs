using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using MimoRuntime.Configuration;

namespace MimoRuntime.Hil;

/// <summary>A simulated transmitter: from the plant's true output to the reading that the device sends.</summary>
internal sealed class Sensor(MeasurementSettings settings, double noise, Random random)
{
    private double lastReading = settings.Setpoint;

    public MeasurementSettings Settings => settings;

    public Conditions Conditions { get; } = new();

    /// <summary>The process's output, as a deviation from the operating point.</summary>
    public double Deviation { get; set; }

    public double TrueValue => settings.Setpoint + Deviation + (Conditions.Any ? Conditions.Sum(Effect.Load) : 0);

    /// <summary>A new reading, with fresh noise; NaN for "no value".</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Read(TimeSpan now) => Conditions.Any ? ReadFaulty(now) : lastReading = settings.Setpoint + Deviation + Noise(noise);

    private double ReadFaulty(TimeSpan now)
    {
        if (!Conditions.Has(Effect.Freeze))
        {
            lastReading = TrueValue + Conditions.Sum(Effect.Drift, now) + Noise(Conditions.Find(Effect.Noise)?.Value ?? noise);
        }

        var reading = lastReading + Conditions.Sum(Effect.Spike);
        return Conditions.Has(Effect.NoValue) ? double.NaN
            : Conditions.Has(Effect.WireBreak) ? AtMilliamps(3.5)
            : Conditions.Has(Effect.ShortCircuit) ? AtMilliamps(21.5)
            : Conditions.Find(Effect.Quantise) is { Value: > 0 and var quantum } ? quantum * Math.Round(reading / quantum)
            : reading;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Noise(double deviation) => deviation == 0 ? 0 : Normal.Sample(random, 0, deviation);

    private double AtMilliamps(double current) => settings.Range.Low + (current - 4) / 16 * settings.Range.Span;
}

using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using MimoRuntime.Configuration;

namespace MimoRuntime.Hil;

/// <summary>A simulated transmitter: from the plant's true output to the reading that the device sends.</summary>
internal sealed class Sensor(WiredTag tag, double noise, Random random)
{
    private double lastReading = tag.Nominal;

    public WiredTag Tag => tag;

    public Conditions Conditions { get; } = new();

    /// <summary>The process's output, as a deviation from the operating point.</summary>
    public double Deviation { get; set; }

    public double TrueValue => Conditions.Any ? DisturbedValue : tag.Nominal + Deviation;

    // An interlock input rests at 0 or 1, and trips at the other.
    private double DisturbedValue =>
        Conditions.Has(Effect.Trip) ? 1 - tag.Nominal : tag.Nominal + Deviation + Conditions.Sum(Effect.Load);

    /// <summary>The last reading that was asked for.</summary>
    public double Sent { get; private set; } = double.NaN;

    /// <summary>Sets the process's output at time zero, which is also what a sensor that is frozen from the start reads.</summary>
    public void StartAt(double deviation)
    {
        Deviation = deviation;
        lastReading = tag.Nominal + deviation;
    }

    /// <summary>A new reading, with fresh noise; NaN for "no value".</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Read(TimeSpan now)
    {
        if (Conditions.Any || noise != 0)
        {
            Sent = ReadDisturbed(now);
        }
        else
        {
            lastReading = tag.Nominal + Deviation;
            Sent = lastReading;
        }

        return Sent;
    }

    private double ReadDisturbed(TimeSpan now)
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

    private double Noise(double deviation) => deviation == 0 ? 0 : Normal.Sample(random, 0, deviation);

    private double AtMilliamps(double current) => tag.Range.Low + (current - 4) / 16 * tag.Range.Span;
}

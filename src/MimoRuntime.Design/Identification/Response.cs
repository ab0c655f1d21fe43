using System.Runtime.CompilerServices;

namespace MimoRuntime.Design.Identification;

/// <summary>
/// The exact response of unit-gain dynamics to a staircase. The state is carried from event to event, an event being a sample or a
/// delayed change of the input, so neither the dead time nor the samples need lie on a grid.
/// </summary>
internal static class Response
{
    /// <summary>Below this a decaying state is taken as zero, since subnormal numbers are a hundred times slower.</summary>
    private const double Negligible = 1e-100;

    /// <summary>From rest. Fills <paramref name="rates"/>, unless it is empty, with the response's derivative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Forced(Dynamics dynamics, Staircase input, double[] times, Span<double> values, Span<double> rates)
    {
        var (changes, levels) = input;
        var transitions = new Transitions(dynamics);
        double now = changes.Length > 0 ? changes[0] + dynamics.Delay : double.MaxValue, level = 0, value = 0, rate = 0;
        for (int k = 0, next = 0; k < times.Length; k++)
        {
            while (next < changes.Length && changes[next] + dynamics.Delay < times[k])
            {
                var change = changes[next] + dynamics.Delay;
                transitions.Advance(change - now, level, ref value, ref rate);
                (now, level) = (change, levels[next++]);
            }

            if (times[k] > now)
            {
                transitions.Advance(times[k] - now, level, ref value, ref rate);
                now = times[k];
            }

            values[k] = value;
            if (!rates.IsEmpty)
            {
                rates[k] = rate;
            }
        }
    }

    /// <summary>With no input: zero before <paramref name="from"/>, held for <paramref name="hold"/>, then decaying from this state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Free(Dynamics dynamics, double from, double hold, double value, double rate, double[] times, Span<double> values)
    {
        var transitions = new Transitions(dynamics);
        var now = from + hold;
        for (var k = 0; k < times.Length && (value != 0 || rate != 0); k++)
        {
            if (times[k] > now)
            {
                transitions.Advance(times[k] - now, 0, ref value, ref rate);
                now = times[k];
            }

            values[k] = times[k] < from ? 0 : value;
        }
    }

    /// <summary>e^(A·span) for the state (value, rate).</summary>
    private readonly record struct Transition(double Span, double ValueOnValue, double RateOnValue, double ValueOnRate, double RateOnRate);

    /// <summary>Keeps the last two transitions: even sampling needs no more, whatever the dead time.</summary>
    private struct Transitions(Dynamics dynamics)
    {
        private Transition latest = new(0, 1, 0, 0, 1);
        private Transition earlier = new(0, 1, 0, 0, 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Advance(double span, double level, ref double value, ref double rate)
        {
            if (Math.Abs(span - latest.Span) > 1e-9 * span)
            {
                (latest, earlier) = (Math.Abs(span - earlier.Span) > 1e-9 * span ? Over(span) : earlier, latest);
            }

            var distance = value - level;
            if (Math.Abs(distance) + Math.Abs(rate) < Negligible)
            {
                (value, rate) = (level, 0);
                return;
            }

            value = level + latest.ValueOnValue * distance + latest.RateOnValue * rate;
            rate = latest.ValueOnRate * distance + latest.RateOnRate * rate;
        }

        // With eigenvalues σ ± μ, e^(At) = e^(σt)·(cosh μt·I + sinh μt/μ·(A − σI)).
        private readonly Transition Over(double span)
        {
            if (dynamics.Shape == 0)
            {
                return new(span, Math.Exp(-span / dynamics.Lag), 0, 0, 0);
            }

            var stiffness = 1 / (dynamics.Shape * dynamics.Lag * dynamics.Lag);
            var sigma = -dynamics.Lag * stiffness / 2;
            var discriminant = sigma * sigma - stiffness;
            var mu = Math.Sqrt(Math.Abs(discriminant));
            double even, odd;
            if (discriminant > 0 && mu * span > 1e-5)
            {
                double slow = Math.Exp((sigma + mu) * span), fast = Math.Exp((sigma - mu) * span);
                (even, odd) = ((slow + fast) / 2, (slow - fast) / (2 * mu));
            }
            else
            {
                var (decay, (sin, cos)) = (Math.Exp(sigma * span), Math.SinCos(mu * span));
                (even, odd) = (decay * cos, decay * (mu > 0 ? sin / mu : span));
            }

            return new(span, even - sigma * odd, odd, -stiffness * odd, even + sigma * odd);
        }
    }
}

using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Methods.PiLead;

/// <param name="Gain">The least over every phase crossover; infinite with none.</param>
/// <param name="PhaseCrossover">The frequency of that one.</param>
/// <param name="Slope">d ln|L| / d arg L there.</param>
/// <param name="Phase">The least over every gain crossover, in degrees; infinite with none.</param>
/// <param name="GainCrossover">The frequency of that one.</param>
/// <param name="Gamma">1/max |T|.</param>
internal readonly record struct ChannelMargins(
    double Gain, double PhaseCrossover, double Slope, double Phase, double GainCrossover, double Gamma)
{
    /// <summary>max |S|.</summary>
    public double Sensitivity { get; init; }

    public double Period => 2 * Math.PI / PhaseCrossover;
}

/// <summary>
/// One loop of a decoupled plant, [G·P]ₖₖ, as a table over frequency. The search for a controller tries hundreds on it, and relay
/// measurements can bend it towards the real plant, which a transfer function would not allow.
/// </summary>
internal sealed class Channel
{
    private const int MostPoints = 4000;
    private const double PointsPerE = 40, MostPhaseStep = 0.25, ReachBeyondCrossover = 30;

    private readonly double[] frequencies;
    private readonly Complex[] responses;
    private readonly double? scan;

    private Channel(double[] frequencies, Complex[] responses, double? scan) =>
        (this.frequencies, this.responses, this.scan) = (frequencies, responses, scan);

    /// <summary>K = 1.</summary>
    public static PiLeadLoop Unity { get; } = new(1, 0);

    /// <summary>A dead time that was added to the plant's own; see <see cref="Padded"/>.</summary>
    public double Padding { get; private init; }

    /// <param name="plant">G.</param>
    /// <param name="decoupler">P.</param>
    /// <param name="loop">k.</param>
    /// <param name="scan">
    /// The scan in the plant's time unit, whose hold adds half of it to the dead time; null for a continuous loop.
    /// </param>
    /// <exception cref="JobFailedException">The loop has neither lag nor dead time, and so no time scale.</exception>
    public static Channel Of(TransferMatrix plant, TransferMatrix decoupler, int loop, double? scan)
    {
        var paths = Enumerable.Range(0, plant.Columns).Select(j => (Plant: plant[loop, j], Decoupler: decoupler[j, loop]))
            .Where(path => !path.Plant.IsZero && !path.Decoupler.IsZero).ToArray();
        var hold = scan / 2 ?? 0;
        var longestDelay = hold + paths.Max(path => path.Plant.Terms.Max(t => t.Delay) + path.Decoupler.Terms.Max(t => t.Delay));
        var slowest = hold + paths.Max(path => Slowest(path.Plant) + Slowest(path.Decoupler));
        if (slowest == 0)
        {
            throw new JobFailedException(
                "The plant has neither lag nor dead time, so nothing fixes a loop's speed. Add its lags to the model.");
        }

        var (frequencies, responses) = (new List<double>(), new List<Complex>());

        // A slow lag says nothing of where the loops cross over.
        var quick = Integrators.AnyRamps(plant) ? Math.Min(slowest, Integrators.QuickTimeOrUnit(plant, loop)) : slowest;
        var frequency = 1e-3 / slowest;
        var highest = Math.PI / scan ?? 1e5 / quick;
        while (frequency < highest && frequencies.Count < MostPoints)
        {
            var s = new Complex(0, frequency);
            var response =
                Complex.Exp(-hold * s) * paths.Aggregate(Complex.Zero, (sum, p) => sum + p.Plant.Evaluate(s) * p.Decoupler.Evaluate(s));
            if (responses.Count > 0 && response.Real < 0 && response.Imaginary * responses[^1].Imaginary <= 0)
            {
                highest = Math.Min(highest, ReachBeyondCrossover * frequency);
            }

            frequencies.Add(frequency);
            responses.Add(response);
            frequency += Math.Min(frequency / PointsPerE, MostPhaseStep / longestDelay);
        }

        return new Channel([.. frequencies], [.. responses], scan);

        static double Slowest(TransferFunction f) => f.Terms.Max(Integrators.Duration);
    }

    /// <summary>The response at a frequency, with the padding.</summary>
    public Complex At(double frequency)
    {
        var found = Array.BinarySearch(frequencies, frequency);
        var k = Math.Clamp(found < 0 ? ~found : found, 1, frequencies.Length - 1);
        var share = (frequency - frequencies[k - 1]) / (frequencies[k] - frequencies[k - 1]);
        return responses[k - 1] * Complex.Pow(responses[k] / responses[k - 1], share);
    }

    /// <summary>
    /// The channel with just enough dead time added for its ultimate gain and period to be within these bounds. With too little of its
    /// own a relay only chatters, and the margins alone would allow a gain that no actuator could follow.
    /// </summary>
    public Channel Padded(double mostGain, double leastPeriod)
    {
        var (channel, padding) = (this, 0.05 / frequencies[^1]);
        while (channel.Margins(Unity) is var margins && !(margins.Gain <= mostGain && margins.Period >= leastPeriod)
            && padding * frequencies[0] < 1)
        {
            var added = padding *= 1.15;
            channel =
                new Channel(frequencies, [.. responses.Select((r, k) => r * Complex.Exp(new Complex(0, -added * frequencies[k])))], scan)
                {
                    Padding = added,
                };
        }

        return channel;
    }

    /// <summary>
    /// The channel bent to pass through measured responses, which lack the padding. The ratio of measured to modelled is one at rest and
    /// is interpolated between the points; beyond the last it goes on as a gain and a dead time.
    /// </summary>
    public Channel Through(IEnumerable<(double Frequency, Complex Response)> measured)
    {
        (double Frequency, Complex Log)[] points =
        [
            (0, 0),
            .. measured.OrderBy(point => point.Frequency).Select(point =>
                (point.Frequency, Complex.Log(
                    point.Response * Complex.Exp(new Complex(0, -Padding * point.Frequency)) / At(point.Frequency)))),
        ];
        return new Channel(frequencies, [.. responses.Select((r, k) => r * Complex.Exp(LogRatio(frequencies[k])))], scan)
        {
            Padding = Padding,
        };

        Complex LogRatio(double frequency)
        {
            var above = Array.FindIndex(points, point => point.Frequency > frequency);
            if (above < 0)
            {
                return points.Length == 1
                    ? 0
                    : new Complex(points[^1].Log.Real, points[^1].Log.Imaginary * frequency / points[^1].Frequency);
            }

            var (low, high) = (points[above - 1], points[above]);
            return low.Log + (high.Log - low.Log) * (frequency - low.Frequency) / (high.Frequency - low.Frequency);
        }
    }

    /// <summary>The margins under this controller, as sampled if the channel has a scan. Every crossing counts.</summary>
    public ChannelMargins Margins(PiLeadLoop controller)
    {
        var margins = new ChannelMargins(double.PositiveInfinity, double.NaN, 0, double.PositiveInfinity, double.NaN, 1);
        var sampled = new SampledLoop(controller, scan ?? 1);
        var before = Complex.Zero;
        for (var k = 0; k < frequencies.Length; k++)
        {
            var s = new Complex(0, frequencies[k]);
            var loop = responses[k] * (scan is { } period
                ? sampled.Response(s * period)
                : (controller.Kp + controller.Ki / s) * (controller.Lead * s + 1) / (controller.Lag * s + 1));
            margins = k == 0 ? margins : WithCrossings(margins, before, loop, frequencies[k - 1], frequencies[k]);
            margins = margins with
            {
                Gamma = Math.Min(margins.Gamma, Math.Sqrt(Square(1 + loop) / Square(loop))),
                Sensitivity = Math.Max(margins.Sensitivity, 1 / Math.Sqrt(Square(1 + loop))),
            };
            before = loop;
        }

        return margins;
    }

    private static double Square(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    private static ChannelMargins WithCrossings(ChannelMargins margins, Complex before, Complex after, double low, double high)
    {
        if (before.Real + after.Real < 0 && before.Imaginary < 0 != after.Imaginary < 0)
        {
            var (start, step) = (Complex.Log(-before), Complex.Log(after / before));
            var share = Math.Clamp(-start.Imaginary / step.Imaginary, 0, 1);
            if (Math.Exp(-start.Real - share * step.Real) is var gain && gain < margins.Gain)
            {
                margins = margins with { Gain = gain, PhaseCrossover = low + share * (high - low), Slope = step.Real / step.Imaginary };
            }
        }

        if (Square(before) < 1 != Square(after) < 1)
        {
            var (start, step) = (Complex.Log(-before), Complex.Log(after / before));
            var share = -start.Real / step.Real;
            if (double.RadiansToDegrees(start.Imaginary + share * step.Imaginary) is var phase && Math.Abs(phase) < Math.Abs(margins.Phase))
            {
                margins = margins with { Phase = phase, GainCrossover = low + share * (high - low) };
            }
        }

        return margins;
    }
}

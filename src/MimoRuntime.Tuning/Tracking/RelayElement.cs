using System.Numerics;
using MathNet.Numerics;
using MimoRuntime.Design.Identification;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning.Tracking;

/// <summary>One element of the plant, as its column's relay test found it. Times are in seconds.</summary>
/// <param name="Simple">The paper's ĝ, from which the decoupler is made.</param>
/// <param name="Best">The same, unless the time response shows that the plant is more than a lag and a dead time.</param>
/// <param name="Parameters">Those of <paramref name="Best"/>, the gain first.</param>
/// <param name="Note">Why the Fourier integrals were not the last word; null if they were.</param>
internal sealed record RelayElement(
    TransferFunction Simple, TransferFunction Best, IReadOnlyList<ModelParameter> Parameters, string? Note = null)
{
    // The largest difference between two frequency responses, as a share of the gain, at which they count as the same, or as alike.
    private const double Same = 0.02, Alike = 0.25;

    /// <summary>
    /// Equation 16 through ĝ(0) and ĝ(jω), held against a fit to the whole time response. One frequency fixes a dead time only up to a
    /// whole period, and the fit picks the period. It also stands in where a disturbance or noise has spoilt the integrals.
    /// </summary>
    public static RelayElement Of(double gain, double frequency, Complex response, TransferFunction fitted, ElementEstimate estimate)
    {
        var own = ModelParameter.Of(estimate).ToArray();
        if (fitted.IsZero || !double.IsNormal(gain / response.Magnitude))
        {
            return new RelayElement(fitted, fitted, own);
        }

        var lag = Math.Sqrt(Math.Max(0, Math.Pow(gain / response.Magnitude, 2) - 1)) / frequency;
        var withinPeriod = -(response / gain * new Complex(1, lag * frequency)).Phase / frequency;
        var period = 2 * Math.PI / frequency;
        var (delay, distance) = Enumerable.Range(-1, 3)
            .Select(k => Math.Max(0, withinPeriod + period * (k + Math.Round((fitted.DeadTime - withinPeriod) / period))))
            .Select(delay => (Delay: delay, Distance: Distance(TransferFunction.FirstOrder(gain, lag, delay), fitted, frequency)))
            .MinBy(candidate => candidate.Distance);
        var fourier = TransferFunction.FirstOrder(gain, lag, delay);
        var path = $"{estimate.Input} to {estimate.Output}";
        if (distance < Same)
        {
            var shortLags = (estimate.SecondLag?.Value ?? 0) - (estimate.Lead?.Value ?? 0);
            return new RelayElement(fourier, fourier, [Beside("gain", gain), Beside("lag", lag), Beside("delay", delay, shortLags)]);
        }

        return distance < Alike && fitted.Terms[0].Order > 1 && Math.Abs(gain / fitted.StaticGain - 1) < 2 * Same
            ? new RelayElement(
                fourier, fitted, own, $"{path} is more than a lag and a dead time. The decoupler takes it as that; the model does not.")
            : new RelayElement(fitted, fitted, own, $"{path} is fitted to the recorded curves, because the relay test gave a poor match.");

        // Two estimates from one test differ by about as much as either is wrong.
        ModelParameter Beside(string name, double value, double lumped = 0)
        {
            var other = own.First(parameter => parameter.Name == name);
            return other with { Value = value, Deviation = double.Hypot(other.Deviation, other.Value + lumped - value) };
        }
    }

    private static double Distance(TransferFunction a, TransferFunction b, double around) =>
        Generate.LinearSpaced(41, -3, 1).Select(power => new Complex(0, around * Math.Pow(10, power)))
            .Max(s => (a.Evaluate(s) - b.Evaluate(s)).Magnitude) / Math.Abs(b.StaticGain);
}

using System.Numerics;

namespace MimoRuntime.Blocks.Experiments.Tracking;

/// <summary>
/// The Fourier integrals of an input and an output over one cycle (Tsay, equation 9b). The period is known only when the cycle ends, so
/// the signals are summed into a fixed number of bins, which widen as the cycle goes on. Memory and the work at the end are bounded.
/// </summary>
internal sealed class CycleFourier
{
    private const int Bins = 256;

    private readonly double[] inputs = new double[Bins], outputs = new double[Bins];
    private long width = 1;

    /// <summary>The length of the cycle so far.</summary>
    public long Scans { get; private set; }

    public void Add(double input, double output)
    {
        if (Scans == Bins * width)
        {
            Widen(inputs);
            Widen(outputs);
            width *= 2;
        }

        var bin = Scans++ / width;
        inputs[bin] += input;
        outputs[bin] += output;
    }

    /// <summary>Ends the cycle and starts the next.</summary>
    /// <returns>The output's fundamental over the input's, and the output's mean less the input's.</returns>
    public (Complex Response, double MeanDifference) Close()
    {
        Complex input = 0, output = 0;
        double inputMean = Sum(inputs) / Scans, outputMean = Sum(outputs) / Scans;
        for (long bin = 0, start = 0; start < Scans; bin++, start += width)
        {
            var count = Math.Min(width, Scans - start);
            var turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * (start + count / 2.0) / Scans);
            input += (inputs[bin] - count * inputMean) * turn;
            output += (outputs[bin] - count * outputMean) * turn;
        }

        Array.Clear(inputs);
        Array.Clear(outputs);
        (Scans, width) = (0, 1);
        return (output / input, outputMean - inputMean);
    }

    private static double Sum(double[] bins)
    {
        var sum = 0.0;
        foreach (var bin in bins)
        {
            sum += bin;
        }

        return sum;
    }

    private static void Widen(double[] bins)
    {
        for (var k = 0; k < Bins / 2; k++)
        {
            bins[k] = bins[2 * k] + bins[2 * k + 1];
        }

        Array.Clear(bins, Bins / 2, Bins / 2);
    }
}

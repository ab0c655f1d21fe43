using System.Numerics;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// One term at a fixed scan. With u₀ the input <see cref="DelayScans"/> steps ago, and u₁ and u₂ the two before it:
/// x += Change·x + Newest·u₀ + Middle·u₁ + Oldest·u₂, then y = Output·x + DirectNewest·u₀ + DirectMiddle·u₁.
/// </summary>
/// <remarks>The part of the dead time that is less than a scan splits the scan in two, and both pieces are integrated exactly.</remarks>
internal sealed class SampledTerm
{
    public SampledTerm(Term term, double scan, Hold hold)
    {
        if (term.RelativeDegree < 0 || term.Delay < 0)
        {
            throw new BadInputException($"{term} cannot be run: it has more zeros than poles, or a negative dead time. Add a lag.");
        }

        var scans = term.Delay / scan;
        if (scans > Limits.DelayScans)
        {
            throw new BadInputException($"The dead time of {term} spans more than {Limits.DelayScans} scans. Use a longer scan.");
        }

        DelayScans = (int)(scans + 1e-9);
        var fraction = scans - DelayScans < 1e-9 ? 0 : scans - DelayScans;
        var direct = term.Gain;
        if (term.Order > 0)
        {
            var system = StateSpace.Of(term);
            var early = system.Advance(fraction * scan);
            var late = system.Advance((1 - fraction) * scan);
            var earlyStep = early.Step + late.Change * early.Step;
            var earlyRamp = (early.Ramp + late.Change * early.Ramp) / scan;
            Change = (early.Change + late.Change + late.Change * early.Change).ToRowMajorArray();
            Newest = (hold == Hold.Constant ? late.Step : late.Ramp / scan).ToArray();
            Oldest = hold == Hold.Constant ? new double[term.Order] : (fraction * earlyStep - earlyRamp).ToArray();
            Middle = [.. (earlyStep + late.Step).Select((whole, i) => whole - Newest[i] - Oldest[i])];
            Output = system.C.ToArray();
            direct = system.D;
        }

        DirectMiddle = hold == Hold.Constant ? 0 : fraction * direct;
        DirectNewest = direct - DirectMiddle;
    }

    public int Order => Output.Length;

    public int DelayScans { get; }

    /// <summary>e^(A·scan) − I, row by row; block lower triangular.</summary>
    public double[] Change { get; } = [];

    public double[] Newest { get; } = [];

    public double[] Middle { get; } = [];

    public double[] Oldest { get; } = [];

    public double[] Output { get; } = [];

    public double DirectNewest { get; }

    public double DirectMiddle { get; }

    /// <summary>e^x − 1 with every digit, also for a tiny x.</summary>
    public static Complex ExpLessOne(Complex x) => x.Magnitude < 1e-2
        ? x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6)))))
        : Complex.Exp(x) - 1;

    /// <summary>The z-transform from the input of a step to its output, at z = e^<paramref name="exponent"/>.</summary>
    public Complex Response(Complex exponent)
    {
        var zLessOne = ExpLessOne(exponent);
        Complex z = zLessOne + 1, back = 1 / z, sum = DirectNewest + DirectMiddle * back;
        var order = Order;
        Span<Complex> x = stackalloc Complex[order];
        for (var i = 0; i < order; i++)
        {
            x[i] = Newest[i] * z + Middle[i] + Oldest[i] * back;
        }

        // Forward substitution in ((z − 1)·I − Change)·x = the input, one section at a time.
        for (var i = 0; i < order;)
        {
            var size = i + 1 < order && Change[i * order + i + 1] != 0 ? 2 : 1;
            var first = zLessOne - Change[i * order + i];
            if (size == 1)
            {
                x[i] /= first;
            }
            else
            {
                double upper = Change[i * order + i + 1], lower = Change[(i + 1) * order + i];
                Complex second = zLessOne - Change[(i + 1) * order + i + 1], determinant = first * second - upper * lower;
                (x[i], x[i + 1]) = ((second * x[i] + upper * x[i + 1]) / determinant, (lower * x[i] + first * x[i + 1]) / determinant);
            }

            for (var end = i + size; i < end; i++)
            {
                sum += Output[i] * x[i];
                for (var below = end; below < order; below++)
                {
                    x[below] += Change[below * order + i] * x[i];
                }
            }
        }

        return DelayScans == 0 ? sum : sum * Complex.Exp(-DelayScans * exponent);
    }
}

using System.Numerics;
using MimoRuntime.Models;
using Generate = MathNet.Numerics.Generate;

namespace MimoRuntime.Design;

/// <summary>
/// The ideal PID gains of one loop that make the whole plant stable, with the other loops closed by their real controllers.
/// </summary>
/// <remarks>
/// With g the loop's plant, a pole crosses the axis at jω where kp + j(kd·ω − ki/ω) = −1/g(jω). For a fixed kp the real part picks out
/// single frequencies, and each gives a line in (ki, kd). The verdict is the same throughout each cell between those lines, so one exact
/// check per cell gives the exact region.
/// </remarks>
internal sealed class TrueRegion
{
    // Later lines crowd towards the limit on kd, and cut off only slivers.
    private const int MostLines = 24, LinesForRange = 6;

    private readonly FeedbackLoop frame;
    private readonly int loop;
    private readonly double probe;
    private readonly FeedbackLoop probed;
    private readonly (double Frequency, double Kp)[] boundary;
    private readonly HalfPlane[] fixedLines;

    /// <param name="frame">The continuous loop under a diagonal controller.</param>
    /// <param name="loop">The loop whose gains vary.</param>
    /// <param name="own">That loop's element of G·P.</param>
    /// <param name="typical">A gain of the right size for it.</param>
    public TrueRegion(FeedbackLoop frame, int loop, TransferFunction own, double typical)
    {
        (this.frame, this.loop, probe) = (frame, loop, typical);
        probed = With(new PidLoop(probe, null));
        var end = Math.Min(probed.Top, 100 / own.DeadTime);
        double[] sweep = [.. new FrequencySweep(probed).UpTo(end).Select(point => point.Frequency).Skip(1)];

        // Near the ends of the range of kp, a line's frequency tends to zero, or two lines' frequencies meet.
        boundary = [.. Enumerable.Range(-20, 20).Select(power => Math.ScaleB(sweep[0], power))
            .Concat(sweep.Zip(sweep.Skip(1)).SelectMany(span => Generate.LinearSpaced(5, span.First, span.Second).SkipLast(1)))
            .Select(frequency => (frequency, Critical(frequency).Real))];

        // A real pole crosses at ki = 0, and poles come in from infinity where the derivative makes the loop's gain one up there.
        var limit = 1 / own.Terms.Where(term => term.RelativeDegree == 1).Sum(term => Math.Abs(term.HighFrequencyGain));
        fixedLines = double.IsFinite(limit) ? [new(1, 0, 0), new(0, 1, limit), new(0, 1, -limit)] : [new(1, 0, 0)];
    }

    public bool IsStable(double kp, GainPoint gains)
    {
        // The series form cannot hold a proportional gain of exactly zero.
        var gain = kp == 0 ? 1e-9 * probe : kp;
        return With(new PidLoop(gain, gains.Ki == 0 ? null : gain / gains.Ki, gains.Kd / gain)).IsStable();
    }

    /// <summary>The cells of the box at this kp, each with its verdict, which is worked out as it is asked for.</summary>
    public IEnumerable<(ConvexPolygon Cell, bool Stable)> Cells(double kp, ConvexPolygon box, int lines = MostLines)
    {
        var crossings = boundary.Zip(boundary.Skip(1)).Where(span => span.First.Kp < kp != span.Second.Kp < kp).Take(lines)
            .Select(span => Root.Between(frequency => Critical(frequency).Real - kp, span.First.Frequency, span.Second.Frequency))
            .Select(frequency => new HalfPlane(-1 / frequency, frequency, Critical(frequency).Imaginary));
        List<ConvexPolygon> cells = [box];
        foreach (var line in fixedLines.Concat(crossings))
        {
            cells = [.. cells.SelectMany(cell => new[] { cell.Within(line), cell.Within(line.Opposite) })
                .Where(cell => cell.Area > 1e-14 * box.Area)];
        }

        return cells.Select(cell => (cell, IsStable(kp, cell.Centre)));
    }

    /// <summary>
    /// From a kp that has stabilising gains, the furthest in a direction that still has some; infinite if there seems to be no end.
    /// </summary>
    public double ProportionalEnd(double kp, int direction, ConvexPolygon box)
    {
        bool Works(double distance) => Cells(kp + direction * distance, box, LinesForRange).Any(cell => cell.Stable);
        double inside = 0, outside = Math.Abs(probe);
        for (; Works(outside); (inside, outside) = (outside, 4 * outside))
        {
            if (outside > 1e4 * Math.Abs(probe))
            {
                return direction * double.PositiveInfinity;
            }
        }

        for (var k = 0; k < 20 && outside - inside > 5e-4 * Math.Abs(kp + direction * inside); k++)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = Works(middle) ? (middle, outside) : (inside, middle);
        }

        return kp + direction * inside;
    }

    /// <summary>−1/g, from t = L/(1 + L) with L the probe's gain times g.</summary>
    private Complex Critical(double frequency) => probe * (1 - 1 / probed.At(frequency).Complementary[loop, loop]);

    private FeedbackLoop With(PidLoop own)
    {
        var controller = (DiagonalController)frame.Controller;
        return frame.With(controller with { Loops = [.. controller.Loops.Select((other, i) => i == loop ? own : other)] });
    }
}

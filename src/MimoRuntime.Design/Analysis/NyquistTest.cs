using System.Numerics;

namespace MimoRuntime.Design;

/// <summary>
/// The generalised Nyquist criterion with exact dead times. Along the upper half of the contour round the right half plane, the phase of
/// det M changes by π times the plant's unstable poles less the closed loop's.
/// </summary>
/// <remarks>
/// Where the envelope's spectral radius is below one, every pivot of M has a positive real part. The sum of their phases is then a
/// continuous branch of the phase of det M, so such a stretch needs no points in between, and the contour closes without going round.
/// </remarks>
internal sealed class NyquistTest
{
    // Both leave room for the envelope to bulge between the points at which it is known.
    private const double QuietLevel = 0.95, EndLevel = 0.8;

    private readonly FeedbackLoop loop;
    private readonly FrequencySweep sweep;
    private LoopPoint last;
    private double phase;

    private NyquistTest(FeedbackLoop loop) => (this.loop, sweep, last) = (loop, new FrequencySweep(loop), loop.At(0));

    // A stable loop's determinant has no dead time of its own, so it never lags by this much. An unstable one may go on for ever.
    private bool Lost => sweep.MetPole || phase < -2 * Math.PI * (2 * loop.Size + loop.Poles.Integrators + loop.Scales.Resonances.Count);

    public static bool IsStable(FeedbackLoop loop) => new NyquistTest(loop).Run();

    /// <summary>Whether an integrator stays in the closed loop, as when the integral gain G(0)·Ki is singular.</summary>
    public static bool HasPoleAtOrigin(FeedbackLoop loop)
    {
        var slope = Math.Log2((loop.At(new Complex(2 * loop.Shift, 0)).Determinant / loop.At(0).Determinant).Magnitude);
        return !(Math.Abs(slope + loop.Poles.Integrators) < 0.3);
    }

    private static bool IsQuiet(LoopPoint point) => point.Envelope.HasRadiusBelow(QuietLevel);

    private static double QuietPhase(LoopPoint point) => point.Characteristic.Pivots().Sum(pivot => pivot.Phase);

    private bool Run()
    {
        if (HasPoleAtOrigin(loop))
        {
            return false;
        }

        var end = loop.Reach(EndLevel) is var reach && double.IsFinite(reach) ? reach : loop.Top;
        var quiet = false;
        foreach (var next in loop.Scales.Grid(end, 4).Select(loop.At).TakeWhile(_ => !Lost))
        {
            (var wasQuiet, quiet) = (quiet, IsQuiet(next));
            if (wasQuiet && quiet)
            {
                (phase, last) = (phase + QuietPhase(next) - QuietPhase(last), next);
            }
            else
            {
                Follow(next);
            }
        }

        if (quiet)
        {
            phase -= QuietPhase(last);
        }
        else if (loop.Scan == 0)
        {
            GoRound(end);
        }

        return !Lost && Math.Round(phase / Math.PI) == loop.Poles.Unstable;
    }

    /// <summary>
    /// A loop of neutral type keeps its gain at every frequency. Its chain of poles has long shown its side by <paramref name="end"/>, so
    /// the contour turns right there and comes down to the real axis.
    /// </summary>
    private void GoRound(double end)
    {
        for (var right = Math.Min(0.1 / loop.Scales.Delay, end / 16); right < end && !Lost; right *= 1.5)
        {
            Follow(loop.At(new Complex(right, end)));
        }

        for (var k = 8; k >= 0 && !Lost; k--)
        {
            Follow(loop.At(new Complex(end, end * k / 8)));
        }
    }

    private void Follow(LoopPoint next)
    {
        foreach (var point in sweep.Between(last, next).TakeWhile(_ => !Lost))
        {
            (phase, last) = (phase + (point.Determinant / last.Determinant).Phase, point);
        }
    }
}

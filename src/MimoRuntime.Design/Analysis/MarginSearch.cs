using System.Numerics;

namespace MimoRuntime.Design;

/// <summary>
/// Finds every crossing of each loop with the others closed. That loop is L = t/(1 − t), with t the diagonal element of T. So L is real
/// where t is, and |L| = 1 where Re t = ½; unlike L, t has no poles to stumble over.
/// </summary>
internal static class MarginSearch
{
    // Margins beyond this are as good as none.
    private const double LargestGain = 1e6;

    public static LoopMargins[] Find(FeedbackLoop loop, bool stable)
    {
        var found = Enumerable.Range(0, loop.Size).Select(_ => (Gains: new List<Crossing>(), Phases: new List<Crossing>())).ToArray();
        var end = EndFor(loop, LargestGain);
        LoopPoint? last = null;
        foreach (var point in new FrequencySweep(loop).UpTo(end).TakeWhile(_ => !(last?.Frequency >= end)))
        {
            for (var i = 0; i < loop.Size; i++)
            {
                if (OnRealAxis(loop, i, last, point) is { } real
                    && 1 - 1 / real.Complementary[i, i].Real is > 1 / LargestGain and < LargestGain and var gain)
                {
                    var least = Upward(found[i].Gains);
                    found[i].Gains.Add(new Crossing(real.Frequency, gain));
                    end = gain > 1 && gain < least ? EndFor(loop, Math.Min(LargestGain, found.Max(own => Upward(own.Gains)))) : end;
                }

                if (last is not null && Zero(loop, i, last, point, t => t.Real - 0.5) is { } unit)
                {
                    var t = unit.Complementary[i, i];
                    found[i].Phases.Add(new Crossing(unit.Frequency, double.RadiansToDegrees((t / (t - 1)).Phase)));
                }
            }

            last = point;
        }

        return [.. found.Select((own, i) =>
            Summarise(own.Gains, own.Phases, stable, loop.Scan == 0 && last!.Complementary[i, i].Real > 0.5))];
    }

    /// <summary>Where the envelope is below 1/k, no loop can have a gain margin under k.</summary>
    private static double EndFor(FeedbackLoop loop, double gainMargin) =>
        loop.Reach(0.9 / gainMargin) is var reach && double.IsFinite(reach)
            ? Math.Min(reach, Math.Max(loop.Top, loop.Reach(0.5)))
            : Math.Max(loop.Top, loop.Reach(0.5) is var half && double.IsFinite(half) ? half : 0);

    private static LoopPoint? OnRealAxis(FeedbackLoop loop, int i, LoopPoint? last, LoopPoint point) =>
        last is null || point.Frequency == loop.Nyquist ? point : Zero(loop, i, last, point, t => t.Imaginary);

    private static LoopPoint? Zero(FeedbackLoop loop, int i, LoopPoint from, LoopPoint to, Func<Complex, double> measure)
    {
        double before = measure(from.Complementary[i, i]), after = measure(to.Complementary[i, i]);
        return before * after < 0 || (after == 0 && Math.Abs(before) > 0)
            ? loop.At(Root.Between(frequency => measure(loop.At(frequency).Complementary[i, i]), from.Frequency, to.Frequency))
            : null;
    }

    private static double Upward(List<Crossing> gains) =>
        gains.Select(crossing => crossing.Margin).Where(gain => gain > 1).DefaultIfEmpty(double.PositiveInfinity).Min();

    private static LoopMargins Summarise(List<Crossing> gains, List<Crossing> phases, bool stable, bool neverFallsOff)
    {
        var downward = gains.Select(crossing => crossing.Margin).Where(gain => gain <= 1).DefaultIfEmpty().Max();
        var phase = phases.MinBy(crossing => Math.Abs(crossing.Margin))?.Margin ?? double.PositiveInfinity;
        var delay = phases.Select(crossing => double.DegreesToRadians((crossing.Margin + 360) % 360) / crossing.Frequency)
            .DefaultIfEmpty(double.PositiveInfinity).Min();
        return stable
            ? new LoopMargins(Upward(gains), Math.Abs(phase), neverFallsOff ? 0 : delay, downward, gains, phases)
            : new LoopMargins(downward > 0 ? downward : Upward(gains), phase, 0, 0, gains, phases);
    }
}

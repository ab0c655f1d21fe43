using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// The PI or PID that agrees best at low frequency with the ideal controller c = h/(g·(1 − h)) for a wanted response h, from the Maclaurin
/// series of s·c (Lee, Park, Lee and Brosilow 1998).
/// </summary>
internal static class MaclaurinPid
{
    /// <summary>The coefficients that g and h need.</summary>
    public const int Length = 5;

    public const double FilterShare = 0.1;

    /// <summary>h = e^(−θs)/(λs + 1)^order, times the all-pass factor of each right-half-plane zero.</summary>
    /// <param name="lambda">λ.</param>
    /// <param name="order">The plant's relative degree; at least one is used.</param>
    /// <param name="delay">θ.</param>
    /// <param name="zeros">The factors of the plant's numerator that have those zeros.</param>
    public static Series Wanted(double lambda, int order, double delay, IReadOnlyList<Polynomial> zeros) => Series.Of(
        new TransferFunction(new Term(
            1,
            zeros,
            [.. zeros.Select(zero => zero.ScaleTime(-1)), .. Enumerable.Repeat(new Polynomial(1, lambda), Math.Max(1, order))],
            delay)),
        Length);

    /// <summary>The loop, and a sentence if it had to take a simpler form than was asked for.</summary>
    public static (PidLoop Loop, string? Note) For(Series plant, Series wanted, LoopForm form)
    {
        var f = wanted / (plant * (Series.Constant(1, Length) - wanted).OverS());
        if (!double.IsFinite(f[0] + f[1] + f[2] + f[3]))
        {
            throw new JobFailedException("the ideal controller has no series at this lambda. Try another.");
        }

        // A lag in series cancels the series' fourth term (Vu and Lee, equation 30).
        var filter = -f[3] / f[2];
        var filtered = Loop(f[0], f[1] + filter * f[0], f[2] + filter * f[1]) with { Tf = filter };
        var plain = Loop(f[0], f[1], f[2]);
        var filterWorks = filtered is { Ti: > 0, Td: >= 0, Tf: > 0 and < double.PositiveInfinity };
        return (form, plain) switch
        {
            (LoopForm.PidFilter, _) when filterWorks => (filtered, null),
            (LoopForm.Pid, { Ti: <= 0 }) when filterWorks =>
                (filtered, "the integral time came out negative, so the loop has a designed filter."),
            (_, { Ti: <= 0 }) => (
                new PidLoop(f[0] * 0.01 * Math.Abs(wanted[1]), 0.01 * Math.Abs(wanted[1])),
                "the integral time came out negative, so the loop has integral action and next to no proportional."),
            (LoopForm.Pi, _) => (plain with { Td = 0 }, null),
            _ when plain.Td < -1e-9 * plain.Ti =>
                (plain with { Td = 0 }, $"the derivative time came out negative ({Figure.Of(plain.Td)}), so the loop is a PI."),
            _ when plain.Td <= 1e-9 * plain.Ti => (plain with { Td = 0 }, "the derivative time came out zero, so the loop is a PI."),
            _ => (
                plain with { Tf = FilterShare * plain.Td },
                form == LoopForm.Pid ? null : "the designed filter is not feasible, so the filter is a tenth of the derivative time."),
        };
    }

    private static PidLoop Loop(double ki, double kp, double kd) => new(kp, kp / ki, kd / kp);
}

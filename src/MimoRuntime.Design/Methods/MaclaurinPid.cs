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

    /// <summary>The loop, and a sentence if it had to take a simpler form than was asked for.</summary>
    public static (PidLoop Loop, string? Note) For(Series plant, Series wanted, LoopForm form) =>
        FromSeries(wanted / (plant * (Series.Constant(1, Length) - wanted).OverS()), form, Math.Abs(wanted[1]));

    /// <param name="f">The series of s·c.</param>
    /// <param name="form">The loop's form.</param>
    /// <param name="responseTime">How long the wanted response takes.</param>
    public static (PidLoop Loop, string? Note) FromSeries(Series f, LoopForm form, double responseTime)
    {
        if (!double.IsFinite(f[0] + f[1] + f[2] + f[3]))
        {
            throw new JobFailedException("no PID comes near the ideal controller at this lambda. Try another.");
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
                (filtered, "the integral time came out negative, so the loop has a filter that corrects this."),
            (_, { Ti: <= 0 }) => (
                new PidLoop(f[0] * 0.01 * responseTime, 0.01 * responseTime),
                "the integral time came out negative, so the loop has integral action and almost no proportional gain."),
            (LoopForm.Pi, _) => (plain with { Td = 0 }, null),
            _ when plain.Td < -1e-9 * plain.Ti =>
                (plain with { Td = 0 }, $"the derivative time came out negative ({Figure.Of(plain.Td)}), so the loop is a PI."),
            _ when plain.Td <= 1e-9 * plain.Ti => (plain with { Td = 0 }, "the derivative time came out zero, so the loop is a PI."),
            _ => (
                plain with { Tf = FilterShare * plain.Td },
                form == LoopForm.Pid ? null : "the designed filter cannot be built, so the filter is a tenth of the derivative time."),
        };
    }

    private static PidLoop Loop(double ki, double kp, double kd) => new(kp, kp / ki, kd / kp);
}

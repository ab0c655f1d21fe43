using MimoRuntime.Benchmarks.Speed;
using MimoRuntime.Configuration.Expressions;

namespace MimoRuntime.Benchmarks;

/// <summary>The baseline is the same formula as a C# delegate, which knows nothing of qualities. Times are processor time.</summary>
internal sealed class ExpressionBenchmark : IBenchmark
{
    private const double Target = 3;

    private static readonly string[] Names = ["feed", "T", "limit"];

    private static readonly (string Text, Func<double[], double> Plain)[] Examples =
    [
        ("4.18 * feed * (T - 20)", v => 4.18 * v[0] * (v[1] - 20)),
        ("if(feed > 1 and T < limit, clamp(T / feed, 0, 50), 0)", v => v[0] > 1 && v[1] < v[2] ? Math.Clamp(v[1] / v[0], 0, 50) : 0),
        ("7.2e10 * exp(-8750 / (T + 273)) * sqrt(feed)", v => 7.2e10 * Math.Exp(-8750 / (v[1] + 273)) * Math.Sqrt(v[0])),
    ];

    public string Name => "simulator/expressions";

    public string Summary => "An expression with its quality, beside the same formula in C#.";

    public void Run(Report report)
    {
        var calls = report.Brief ? 2_000_000 : 50_000_000;
        double[] values = [10, 80, 120];
        var scope = new Scope(values, new byte[values.Length], name => Array.IndexOf(Names, name), Names);
        foreach (var (text, plain) in Examples)
        {
            var bound = Expression.Parse(text).Bind(scope, TimeSpan.FromSeconds(1));
            var rounds = Rounds.Alternate(5, () => TimeOurs(bound, calls), () => TimePlain(plain, values, calls));
            report.Ratio($"The expression `{text}`", rounds.Medians(nanoseconds => nanoseconds), "ns", "C#", Target);
        }
    }

    private static double TimeOurs(BoundExpression expression, int calls)
    {
        var start = Environment.CpuUsage.TotalTime;
        for (var call = 0; call < calls; call++)
        {
            expression.Evaluate(out _);
        }

        return (Environment.CpuUsage.TotalTime - start).TotalNanoseconds / calls;
    }

    private static double TimePlain(Func<double[], double> formula, double[] values, int calls)
    {
        var start = Environment.CpuUsage.TotalTime;
        for (var call = 0; call < calls; call++)
        {
            formula(values);
        }

        return (Environment.CpuUsage.TotalTime - start).TotalNanoseconds / calls;
    }
}

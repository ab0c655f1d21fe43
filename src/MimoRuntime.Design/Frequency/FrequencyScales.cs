using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Where a response has its features, so that no sweep depends on the time unit.</summary>
/// <param name="Lowest">The lowest corner frequency; infinite if there is none.</param>
/// <param name="Highest">The highest corner frequency; zero if there is none.</param>
/// <param name="Delay">The longest dead time.</param>
/// <param name="Resonances">Frequencies at and beside each lightly damped pole.</param>
internal sealed record FrequencyScales(double Lowest, double Highest, double Delay, IReadOnlyList<double> Resonances)
{
    private const double LightDamping = 0.3;

    public static FrequencyScales Of(IEnumerable<Term> terms)
    {
        var all = terms.ToList();
        var poles = all.SelectMany(term => term.Denominator).Distinct().SelectMany(factor => factor.Roots()).ToList();
        var zeros = all.SelectMany(term => term.Numerator).Distinct().SelectMany(factor => factor.Roots());
        var corners = poles.Concat(zeros).Select(root => root.Magnitude).Concat(all.Select(term => 1 / term.Delay))
            .Where(corner => corner > 0 && double.IsFinite(corner)).ToList();
        return new FrequencyScales(
            corners.DefaultIfEmpty(double.PositiveInfinity).Min(),
            corners.DefaultIfEmpty().Max(),
            all.Select(term => term.Delay).DefaultIfEmpty().Max(),
            [.. poles.Where(pole => pole.Imaginary > 0 && Math.Abs(pole.Real) < LightDamping * pole.Magnitude)
                .SelectMany(pole => new[] { pole.Imaginary - pole.Real, pole.Imaginary, pole.Imaginary + pole.Real })]);
    }

    /// <summary>The scales of this response in series with another.</summary>
    public FrequencyScales Then(FrequencyScales? next) => next is null
        ? this
        : new(Math.Min(Lowest, next.Lowest), Math.Max(Highest, next.Highest), Delay + next.Delay, [.. Resonances, .. next.Resonances]);

    /// <summary>The same, with corners at one radian per time unit if there were none.</summary>
    public FrequencyScales OrUnit() => Highest > 0 ? this : this with { Lowest = 1, Highest = 1 };

    /// <summary>
    /// Rising frequencies from below the lowest corner to exactly <paramref name="end"/>. They are binary fractions, as are their
    /// midpoints, so that sweeps of different controllers meet at the points which the plant's response remembers.
    /// </summary>
    public List<double> Grid(double end, int perOctave)
    {
        var grid = Resonances.Where(frequency => frequency < end).Append(end).ToList();
        var start = PowerOfTwoBelow(Math.Min(Lowest, end) / 4);
        for (var frequency = start; frequency < end; frequency += PowerOfTwoBelow(frequency) / perOctave)
        {
            grid.Add(frequency);
        }

        grid.Sort();
        return grid;
    }

    public static double PowerOfTwoBelow(double value) => Math.ScaleB(1, Math.ILogB(value));
}

namespace MimoRuntime.Design.Reports;

/// <summary>Maps values to a picture's coordinates, and chooses round ticks.</summary>
internal sealed class PlotAxis
{
    private readonly bool logarithmic;
    private readonly double low, high, start, end;

    /// <param name="values">The data to cover.</param>
    /// <param name="logarithmic">Whether decades are evenly spaced.</param>
    /// <param name="padding">The share of the data's span to leave free at each end.</param>
    /// <param name="start">The coordinate of the low end.</param>
    /// <param name="end">The coordinate of the high end.</param>
    public PlotAxis(IEnumerable<double> values, bool logarithmic, double padding, double start, double end)
    {
        (this.logarithmic, this.start, this.end) = (logarithmic, start, end);
        var usable = values.Select(Scale).Where(value => Math.Abs(value) < 1e150).DefaultIfEmpty().ToList();
        (low, high) = (usable.Min(), usable.Max());
        var flat = high - low <= 1e-7 * (logarithmic ? 1 : Math.Abs(high)) + 1e-150;
        var free = flat ? (logarithmic || Math.Abs(high) < 1e-100 ? 1 : 0.1 * Math.Abs(high)) : padding * (high - low);
        (low, high) = (low - free, high + free);
    }

    /// <summary>Values far outside the picture are drawn in, which keeps the numbers short.</summary>
    public double Place(double value) =>
        double.IsFinite(Scale(value)) ? start + (end - start) * Math.Clamp((Scale(value) - low) / (high - low), -50, 50) : double.NaN;

    public IEnumerable<double> Ticks()
    {
        if (logarithmic && high - low >= 1)
        {
            var decades = Multiples(Math.Ceiling((high - low) / 7), low, high).Select(power => Math.Pow(10, power));
            return high - low > 2.5 ? decades : Multiples(1, low - 1, high).Select(power => Math.Pow(10, power))
                .SelectMany(decade => new[] { decade, 2 * decade, 5 * decade }).Where(tick => Scale(tick) >= low && Scale(tick) <= high);
        }

        var (from, to) = logarithmic ? (Math.Pow(10, low), Math.Pow(10, high)) : (low, high);
        var unit = Math.Pow(10, Math.Floor(Math.Log10((to - from) / 7)));
        return Multiples(unit * ((to - from) / 7 / unit) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 }, from, to);
    }

    private static IEnumerable<double> Multiples(double step, double from, double to)
    {
        var first = Math.Ceiling(from / step - 1e-9);
        return Enumerable.Range(0, 12).Select(k => (first + k) * step).TakeWhile(tick => tick <= to + 1e-9 * step);
    }

    private double Scale(double value) => logarithmic ? Math.Log10(value) : value;
}

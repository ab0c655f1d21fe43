namespace MimoRuntime.Design.Identification;

/// <summary>An input as the times at which it changes and the levels that it then holds. It is zero before the first.</summary>
internal sealed record Staircase(double[] Times, double[] Levels)
{
    /// <summary>A jump stands out of its bin when it is this many times the bin's mean jump.</summary>
    private const double Prominence = 4;

    /// <summary>The value that the levels are deviations from.</summary>
    public double Origin { get; init; }

    public static Staircase UnitStep { get; } = new([0], [1]);

    /// <summary>The deviation of logged values from the first of them. A missing value holds the one before.</summary>
    public static Staircase Of(double[] times, IReadOnlyList<double> values)
    {
        List<double> changes = [], levels = [];
        double first = values.FirstOrDefault(double.IsFinite), last = first;
        for (var k = 0; k < times.Length; k++)
        {
            if (double.IsFinite(values[k]) && values[k] != last)
            {
                last = values[k];
                changes.Add(times[k]);
                levels.Add(last - first);
            }
        }

        return new([.. changes], [.. levels]) { Origin = first };
    }

    public double At(double time) => CountUpTo(time) is > 0 and var count ? Levels[count - 1] : 0;

    /// <summary>The part between two times, as a deviation from its value at the first and with time counted from there.</summary>
    public Staircase Window(double from, double to)
    {
        var (range, origin) = (CountUpTo(from)..CountUpTo(to), At(from));
        return new([.. Times[range].Select(time => time - from)], [.. Levels[range].Select(level => level - origin)]);
    }

    /// <summary>At most two changes per bin, with the same area. A relay's or an operator's steps keep their exact times.</summary>
    public Staircase Thinned(double width)
    {
        List<double> times = [], levels = [];
        for (int first = 0, end; first < Times.Length; first = end)
        {
            var bin = Math.Floor(Times[first] / width + 1e-9);
            for (end = first + 1; end < Times.Length && Math.Floor(Times[end] / width + 1e-9) == bin;)
            {
                end++;
            }

            if (end - first <= 2)
            {
                times.AddRange(Times.AsSpan(first..end));
                levels.AddRange(Levels.AsSpan(first..end));
                continue;
            }

            var (split, binEnd) = (ProminentJump(first, end), (bin + 1) * width);
            if (split > first)
            {
                times.Add(Times[first]);
                levels.Add(Mean(first, split, Times[split]));
            }

            times.Add(Times[split]);
            levels.Add(Mean(split, end, binEnd));
            if (end == Times.Length || Times[end] > binEnd + 1e-6 * width)
            {
                times.Add(binEnd);
                levels.Add(Levels[end - 1]);
            }
        }

        return this with { Times = [.. times], Levels = [.. levels] };
    }

    private int CountUpTo(double time) => Array.BinarySearch(Times, time) is var found && found >= 0 ? found + 1 : ~found;

    private int ProminentJump(int first, int end)
    {
        var (place, largest, sum) = (first, 0.0, 0.0);
        for (var k = first; k < end; k++)
        {
            var jump = Math.Abs(Levels[k] - (k == 0 ? 0 : Levels[k - 1]));
            sum += jump;
            if (jump > largest)
            {
                (place, largest) = (k, jump);
            }
        }

        return largest * (end - first - 1) > Prominence * (sum - largest) ? place : first;
    }

    private double Mean(int first, int end, double until)
    {
        var area = 0.0;
        for (var k = first; k < end; k++)
        {
            area += Levels[k] * ((k + 1 < end ? Times[k + 1] : until) - Times[k]);
        }

        return area / (until - Times[first]);
    }
}

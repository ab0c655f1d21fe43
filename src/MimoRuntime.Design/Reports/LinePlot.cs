namespace MimoRuntime.Design.Reports;

internal enum CurveStyle
{
    Line,
    Dashed,

    /// <summary>A dot at each point.</summary>
    Points,

    /// <summary>Filled polygons, parted by points that are not numbers.</summary>
    Area,
}

/// <summary>One curve; a point that is not finite leaves a gap. One with an empty name stays out of the legend.</summary>
internal sealed record Curve(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y, CurveStyle Style = CurveStyle.Line)
{
    /// <summary>The colour of limits and references.</summary>
    public const int Grey = -1;

    /// <summary>A place in the palette, or <see cref="Grey"/>; by default the curve's place in its plot.</summary>
    public int? Colour { get; init; }

    /// <summary>A dashed grey line at one height.</summary>
    public static Curve Level(string name, double from, double to, double level) =>
        new(name, [from, to], [level, level], CurveStyle.Dashed) { Colour = Grey };
}

/// <summary>Curves on common axes. A curve of any length may be given; it is thinned to the picture without losing a spike.</summary>
internal sealed record LinePlot(string Title, string XLabel, string YLabel, IReadOnlyList<Curve> Curves)
{
    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>By default, all the data.</summary>
    public (double Low, double High)? XRange { get; init; }

    public (double Low, double High)? YRange { get; init; }
}

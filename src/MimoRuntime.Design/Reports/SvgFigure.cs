using System.Globalization;
using static System.FormattableString;

namespace MimoRuntime.Design.Reports;

/// <summary>Draws a plot as inline SVG. The browser sets the text, so the machine that writes a report needs no fonts.</summary>
internal static class SvgFigure
{
    private const int Width = 540, Height = 320, Left = 66, Right = 524, Top = 8, Bottom = 276;

    // Okabe and Ito's colours, which stay apart for colour-blind readers, and two more.
    private static readonly string[] Palette =
        ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8a6d3b", "#7b52c7"];

    public static string Draw(LinePlot plot)
    {
        static IEnumerable<double> Span((double Low, double High)? range, IEnumerable<double> data) =>
            range is var (low, high) ? [low, high] : data;
        var x = new PlotAxis(Span(plot.XRange, plot.Curves.SelectMany(curve => curve.X)), plot.LogX, 0, Left, Right);
        var y = new PlotAxis(
            Span(plot.YRange, plot.Curves.SelectMany(curve => curve.Y)), plot.LogY, plot.YRange is null ? 0.05 : 0, Bottom, Top);
        var curves = plot.Curves.Select((curve, k) => (Curve: curve, Colour: ColourOf(curve.Colour ?? k))).ToList();
        var legend = string.Concat(curves.Where(own => own.Curve.Name != "").Select(own => Key(own.Curve, own.Colour)));
        var frame = $"x=\"{Left}\" y=\"{Top}\" width=\"{Right - Left}\" height=\"{Bottom - Top}\"";

        // The inner svg clips the curves to the frame.
        return $"""
            <figure><figcaption>{HtmlPage.Escape(plot.Title)}</figcaption>
            <svg viewBox="0 0 {Width} {Height}" role="img" aria-label="{HtmlPage.Escape(plot.Title)}" fill="#55616e">
            {string.Concat(x.Ticks().Select(tick => XTick(x.Place(tick), tick)))}
            {string.Concat(y.Ticks().Select(tick => YTick(y.Place(tick), tick)))}
            <rect {frame} fill="none" stroke="#9aa5b1"/>
            <text x="{(Left + Right) / 2}" y="{Height - 8}" text-anchor="middle">{HtmlPage.Escape(plot.XLabel)}</text>
            <text transform="translate(12 {(Top + Bottom) / 2}) rotate(-90)" text-anchor="middle">{HtmlPage.Escape(plot.YLabel)}</text>
            <svg {frame} viewBox="{Left} {Top} {Right - Left} {Bottom - Top}" style="width:{Right - Left}px;height:{Bottom - Top}px">
            {string.Concat(curves.Select(own => Path(own.Curve, own.Colour, x, y)))}</svg></svg>
            <div class="legend">{legend}</div></figure>
            """;
    }

    private static string ColourOf(int place) => place < 0 ? "#6b7682" : Palette[place % Palette.Length];

    private static string XTick(double at, double value) => string.Create(
        CultureInfo.InvariantCulture,
        $"<path d=\"M{at:0.#} {Top}V{Bottom}\" stroke=\"#e6eaee\"/><text x=\"{at:0.#}\" y=\"{Bottom + 16}\" "
        + $"text-anchor=\"middle\">{Figure.Of(value, 8)}</text>");

    private static string YTick(double at, double value) => string.Create(
        CultureInfo.InvariantCulture,
        $"<path d=\"M{Left} {at:0.#}H{Right}\" stroke=\"#e6eaee\"/><text x=\"{Left - 5}\" y=\"{at + 4:0.#}\" "
        + $"text-anchor=\"end\">{Figure.Of(value, 8)}</text>");

    private static string Key(Curve curve, string colour) => "<span><i style=\"" + curve.Style switch
    {
        CurveStyle.Area => $"height:11px;background:{colour};opacity:.35",
        CurveStyle.Points => $"width:8px;height:8px;border-radius:4px;background:{colour}",
        _ => $"border-top:2px {(curve.Style == CurveStyle.Dashed ? "dashed" : "solid")} {colour}",
    } + $"\"></i>{HtmlPage.Escape(curve.Name)}</span>";

    private static string Path(Curve curve, string colour, PlotAxis x, PlotAxis y)
    {
        var points = curve.X.Zip(curve.Y, (across, up) => (X: x.Place(across), Y: y.Place(up))).ToList();
        var steps = new List<string>();
        var gap = true;
        foreach (var (across, up) in curve.Style is CurveStyle.Line or CurveStyle.Dashed ? Thin(points) : points)
        {
            if (!double.IsNaN(across + up))
            {
                steps.Add(
                    curve.Style == CurveStyle.Points
                        ? Invariant($"M{across:0.#} {up:0.#}h0")
                        : Invariant($"{(gap ? 'M' : 'L')}{across:0.#} {up:0.#}"));
            }

            gap = double.IsNaN(across + up);
        }

        var paint = curve.Style switch
        {
            CurveStyle.Area => $"fill=\"{colour}\" fill-opacity=\".3\"",
            CurveStyle.Points => $"stroke=\"{colour}\" stroke-width=\"7\" stroke-linecap=\"round\"",
            CurveStyle.Dashed => $"fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.3\" stroke-dasharray=\"5 4\"",
            _ => $"fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.7\" stroke-linejoin=\"round\"",
        };
        return $"<path d=\"{string.Concat(steps)}\" {paint}/>";
    }

    /// <summary>Of each run of points in one column of the picture, keeps the first, the lowest, the highest and the last.</summary>
    private static IEnumerable<(double X, double Y)> Thin(List<(double X, double Y)> points)
    {
        for (int first = 0, last = 0; first < points.Count; first = ++last)
        {
            int lowest = first, highest = first;
            while (last + 1 < points.Count && Math.Floor(points[last + 1].X) == Math.Floor(points[first].X)
                && double.IsNaN(points[last + 1].Y) == double.IsNaN(points[first].Y))
            {
                last++;
                lowest = points[last].Y < points[lowest].Y ? last : lowest;
                highest = points[last].Y > points[highest].Y ? last : highest;
            }

            foreach (var k in new SortedSet<int> { first, lowest, highest, last })
            {
                yield return points[k];
            }
        }
    }
}

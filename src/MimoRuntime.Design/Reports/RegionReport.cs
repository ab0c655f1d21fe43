using MimoRuntime.Models;

namespace MimoRuntime.Design.Reports;

/// <summary>One loop's stabilising regions in words and in one picture.</summary>
internal sealed class RegionReport(PlantModel model, StabilisingRegion region)
{
    private IReadOnlyList<GainPoint> TrueCorners => [.. region.Cells.SelectMany(cell => cell.Corners)];

    public Section Summary()
    {
        var paper = region.Paper;
        IReadOnlyList<string> Row(string name, (double, double)? proportional, IReadOnlyList<GainPoint> corners) =>
            [name, Span(proportional), Span(corners, corner => corner.Ki), Span(corners, corner => corner.Kd)];
        return new Section($"Loop {model.Outputs[region.Loop]}: kp + ki/s + kd s, times in {model.TimeUnit.Symbol()}")
        {
            Verdict = paper switch
            {
                { UnstablePoint: { } point } => (false,
                    $"The paper's region holds unstable points: {Figure.Of(100 * paper.UnstableShare, 3)} % of it at kp "
                    + $"{Figure.Of(region.Kp)}, such as ki {Figure.Of(point.Ki)}, kd {Figure.Of(point.Kd)}."),
                { Polygon.Area: > 0 } =>
                    (true, $"At kp {Figure.Of(region.Kp)} the whole of the paper's region is stable on the true plant."),
                _ => null,
            },
            Headings = ["Region", "kp", $"ki at kp {Figure.Of(region.Kp)}", "kd"],
            Rows =
            [
                .. paper is null ? [] : new[] { Row("Luan et al.", paper.Proportional, paper.Polygon.Corners) },
                Row("True", region.Proportional, TrueCorners),
            ],
            Notes = [.. Notes()],
        };
    }

    public LinePlot Plot()
    {
        static Curve Of(string name, IEnumerable<GainPoint> points, CurveStyle style, int colour) =>
            new(name, [.. points.Select(point => point.Ki)], [.. points.Select(point => point.Kd)], style) { Colour = colour };
        var outline = region.Paper?.Polygon.Corners ?? [];
        var cells = region.Cells.SelectMany(cell => cell.Corners.Append(new(double.NaN, double.NaN)));
        Curve[] curves =
        [
            Of("stable on the true plant", cells, CurveStyle.Area, 2),
            Of("the paper's region", outline.Concat(outline.Take(1)), CurveStyle.Line, 0),
            Of("in it, but unstable", region.Paper?.UnstablePoint is { } point ? [point] : [], CurveStyle.Points, 1),
            Of("the controller's ki and kd", [region.Own], CurveStyle.Points, 6),
        ];
        var all = TrueCorners.Concat(outline).Append(region.Own).Select(corner => corner.Ki).ToList();
        var free = 0.05 * (all.Max() - all.Min());
        return new LinePlot(
            $"{model.Outputs[region.Loop]} at kp = {Figure.Of(region.Kp)}", "ki", "kd", [.. curves.Where(curve => curve.X.Count > 0)])
        {
            XRange = (all.Min() - free, all.Max() + free),
        };
    }

    private static string Span((double Low, double High)? range) =>
        range is var (low, high) ? $"{Figure.Of(low)} to {Figure.Of(high)}" : "none";

    private static string Span(IReadOnlyList<GainPoint> corners, Func<GainPoint, double> gain)
    {
        // A corner on an axis is off it only by rounding.
        double Tidy(double value) => Math.Abs(value) < 1e-9 * corners.Max(corner => Math.Abs(gain(corner))) ? 0 : value;
        return Span(corners.Count == 0 ? null : (Tidy(corners.Min(gain)), Tidy(corners.Max(gain))));
    }

    private IEnumerable<string> Notes()
    {
        yield return region.Paper is { Plant: var plant }
            ? $"The paper's region is that of the reduced model {plant}"
                + (plant.Fitted ? ", fitted because the paper's formula has no solution here." : ".")
            : "The paper has no region for this loop: with the others closed, it is not like one lag and a dead time.";
        if (region is { Paper.Proportional: var (low, high), Proportional: var (least, most) }
            && (low < least - 0.01 * (most - least) || high > most + 0.01 * (most - least)))
        {
            yield return "The paper's range of kp goes beyond the true one, where no ki and kd are stable.";
        }

        if (region.Unbounded)
        {
            yield return "The true region goes on beyond the ranges shown.";
        }
    }
}

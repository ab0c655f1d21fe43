using System.Xml.Linq;
using MimoRuntime.Design.Reports;

namespace MimoRuntime.Design.Tests;

public class HtmlPageTests
{
    [Fact]
    public void Names_cannot_inject_markup()
    {
        const string name = "<script>\"x\"</script>";
        var page = new HtmlPage(name).Add(new Section(name) { Verdict = (true, name), Headings = [name], Rows = [[name]], Notes = [name] })
            .Code(name).Plots(new LinePlot(name, name, name, [new Curve(name, [0, 1], [0, 1])]));
        Assert.DoesNotContain("<script", page.ToString());
    }

    [Fact]
    public void A_long_curve_is_thinned_and_keeps_its_spike()
    {
        double[] time = [.. Enumerable.Range(0, 100_000).Select(k => (double)k)];
        var path = Path(new LinePlot("", "", "", [new Curve("", time, [.. time.Select(k => k == 54_321 ? 1.0 : 0)])]) { YRange = (0, 1) });
        Assert.InRange(path.Count(letter => letter == 'L'), 400, 2000);
        Assert.Contains(" 8L", path);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Values_that_cannot_be_drawn_leave_gaps(bool logarithmic)
    {
        var curve = new Curve("", [1, 2, 3, 4, 5], [5, double.NaN, 5, double.PositiveInfinity, 5]);
        Assert.Equal(3, Path(new LinePlot("", "", "", [curve]) { LogY = logarithmic }).Count(letter => letter == 'M'));
        Assert.Empty(Path(new LinePlot("", "", "", [new Curve("", [], [])]) { LogY = logarithmic }));
    }

    [Fact]
    public void A_curve_that_is_flat_but_for_rounding_gets_an_axis_around_it() =>
        Assert.Contains(">10</text>", SvgFigure.Draw(new LinePlot("", "", "", [new Curve("", [0, 1], [1, 1 - 2e-16])]) { LogY = true }));

    private static string Path(LinePlot plot) => XElement.Parse(SvgFigure.Draw(plot)).Descendants("path").Last().Attribute("d").Value;
}

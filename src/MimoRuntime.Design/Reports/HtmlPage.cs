using System.Net;
using System.Text;

namespace MimoRuntime.Design.Reports;

/// <summary>One self-contained HTML page, built from top to bottom. Every text is escaped. It has no script and loads nothing.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body{font:15px/1.5 system-ui,sans-serif;color:#1c2530;background:#fff;max-width:1120px;margin:0 auto;padding:24px}
        h1{font-size:26px;margin:0 0 8px}h2{font-size:19px;margin:32px 0 8px;padding-bottom:4px;border-bottom:1px solid #d8dee5}
        p{margin:8px 0;max-width:90ch}.good,.bad{padding:8px 12px;border-left:4px solid;max-width:none}
        .good{background:#e9f6ee;border-color:#1a7f45}.bad{background:#fdeeea;border-color:#c23b1e}
        .table{overflow-x:auto}table{border-collapse:collapse;margin:8px 0;font-variant-numeric:tabular-nums}
        th,td{padding:4px 18px 4px 0;text-align:left;vertical-align:top;border-bottom:1px solid #e6eaee}th{color:#55616e;font-weight:600}
        pre{background:#f4f6f8;padding:12px;white-space:pre-wrap;overflow-wrap:anywhere;font-size:13px;max-height:32em;overflow:auto}
        .plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,440px),1fr));gap:8px 24px}
        figure{margin:8px 0;break-inside:avoid}figcaption{font-weight:600}svg{width:100%;height:auto;font-size:12px}
        .legend{font-size:13px;color:#55616e}.legend span{margin-right:14px;display:inline-block}
        .legend i{display:inline-block;width:20px;margin-right:5px;vertical-align:middle}
        """;

    private readonly StringBuilder body = new();

    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    public HtmlPage Heading(string text) => Append($"<h2>{Escape(text)}</h2>");

    public HtmlPage Paragraph(string text) => Append($"<p>{Escape(text)}</p>");

    /// <summary>A statement that stands out, in green or in red.</summary>
    public HtmlPage Verdict(bool good, string text) => Append($"<p class=\"{(good ? "good" : "bad")}\">{Escape(text)}</p>");

    public HtmlPage Code(string text) => Append($"<pre>{Escape(text)}</pre>");

    public HtmlPage Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows)
    {
        static string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"))}</tr>";
        return Append(
            $"<div class=\"table\"><table>{Row("th", headings)}{string.Concat(rows.Select(row => Row("td", row)))}</table></div>");
    }

    public HtmlPage Add(IEnumerable<Section> sections) => sections.Aggregate(this, (page, section) => page.Add(section));

    public HtmlPage Add(Section section)
    {
        Heading(section.Title);
        if (section.Verdict is var (good, text))
        {
            Verdict(good, text);
        }

        if (section.Rows.Count > 0)
        {
            Table(section.Headings, section.Rows);
        }

        return section.Notes.Aggregate(this, (page, note) => Section.IsWarning(note) ? page.Verdict(false, note) : page.Paragraph(note));
    }

    /// <summary>Plots side by side, two to a row on a wide screen.</summary>
    public HtmlPage Plots(params IEnumerable<LinePlot> plots) =>
        Append($"<div class=\"plots\">{string.Concat(plots.Select(SvgFigure.Draw))}</div>");

    /// <summary>The whole document.</summary>
    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
        <title>{Escape(title)}</title><style>{Style}</style></head>
        <body><h1>{Escape(title)}</h1>
        {body}</body></html>

        """;

    private HtmlPage Append(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}

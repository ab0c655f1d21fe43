using System.Diagnostics;
using MathNet.Numerics.Statistics;
using MimoRuntime.Station.History;
using PuppeteerSharp;

namespace MimoRuntime.Benchmarks;

internal sealed class LongTrend : IBenchmark
{
    private const int Rounds = 9;

    // Chooses the span as a user would, and ends after the frame in which the answer is drawn.
    private const string OpenSpan = """
        async (seconds) => {
          const [start, spans] = [performance.now(), document.querySelector(".trend-tools select")];
          spans.value = seconds;
          spans.dispatchEvent(new Event("change"));
          while (document.querySelector(".strips").ariaBusy === "true") await new Promise(requestAnimationFrame);
          await new Promise(requestAnimationFrame);
          return performance.now() - start;
        }
        """;

    public string Name => "station/trend";

    public string Summary => "The time to open a 30-day trend of eight tags logged each second.";

    public void Run(Report report)
    {
        var span = TimeSpan.FromDays(report.Brief ? 1 : 30);
        report.Progress($"Recording {span.TotalDays} days.");
        using var station = new BenchStation(span);
        var answered = AnswerTimesAsync(station, span).GetAwaiter().GetResult();
        var drawn = DrawingTimesAsync(station, span).GetAwaiter().GetResult();
        report.Line(
            $"{span.TotalDays} days of history take {new FileInfo(HistoryFile.PathIn(station.Settings.DataFolder)).Length / 1e6:F0} MB.");
        foreach (var (what, times) in new[] { ("answered by the station", answered), ("drawn in Chromium", drawn) }
            .Where(row => row.Item2.Count > 0))
        {
            report.Target(
                $"A {span.TotalDays}-day trend {what}",
                $"{times.Median():F0} ms, at worst {times.Max():F0} ms",
                "",
                "under 1 s",
                times.Max() < 1000);
        }
    }

    private static async Task<List<double>> AnswerTimesAsync(BenchStation station, TimeSpan span)
    {
        using var client = station.Client();
        await client.GetStringAsync("/api/site");
        var times = new List<double>();
        while (times.Count < Rounds)
        {
            var start = Stopwatch.GetTimestamp();
            await client.GetByteArrayAsync($"{station.PlantPath}/trend?seconds={span.TotalSeconds}");
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return times;
    }

    /// <summary>None where Chromium is not installed.</summary>
    private static async Task<List<double>> DrawingTimesAsync(BenchStation station, TimeSpan span)
    {
        var times = new List<double>();
        if (Programs.Find("chromium") is not { } chromium)
        {
            return times;
        }

        string[] flags =
            ["--disable-gpu", "--disable-quic", "--no-proxy-server", "--disable-background-networking", "--disable-component-update"];
        await using var browser = await Puppeteer.LaunchAsync(
            new LaunchOptions { ExecutablePath = chromium, Args = Environment.IsPrivilegedProcess ? [.. flags, "--no-sandbox"] : flags });
        var page = await browser.NewPageAsync();
        await page.SetViewportAsync(new ViewPortOptions { Width = 1600, Height = 1600 });
        await page.GoToAsync($"{station.Address}#/trends");
        await page.WaitForSelectorAsync(".strips[aria-busy=false]");
        while (times.Count < Rounds)
        {
            times.Add(await page.EvaluateFunctionAsync<double>(OpenSpan, span.TotalSeconds));
            await page.EvaluateFunctionAsync<double>(OpenSpan, 60);
        }

        return times;
    }
}

using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using MathNet.Numerics.Statistics;

namespace MimoRuntime.Benchmarks;

internal sealed class ManyPages : IBenchmark
{
    private const int Pages = 50;

    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(500);

    public string Name => "station/pages";

    public string Summary => "How long pages wait for live values, with 50 open and one of them stalled.";

    public void Run(Report report)
    {
        using var station = new BenchStation(TimeSpan.FromHours(24));
        var length = TimeSpan.FromSeconds(report.Brief ? 1 : 6);
        double[] Measure(int pages, bool stalled)
        {
            using var stall = stalled ? Stall(station) : null;
            var waits = Task.WhenAll(Enumerable.Range(0, pages).Select(page => BrowseAsync(station, PollPeriod * page / pages, length)));
            return [.. waits.GetAwaiter().GetResult().SelectMany(wait => wait)];
        }

        Measure(Pages, stalled: false);
        var alone = Measure(1, stalled: false);
        var rounds = Rounds.Alternate(report.Brief ? 1 : 5, () => Measure(Pages - 1, stalled: true), () => Measure(Pages, stalled: false));
        var (median, p99) = (rounds.Medians(waits => waits.Median()), rounds.Medians(waits => waits.Percentile(99)));
        report.Table(["Open pages", "Wait for live values, median", "99 %"],
        [
            ["1", $"{alone.Median():F2} ms", $"{alone.Percentile(99):F1} ms"],
            [$"{Pages}", $"{median.Baseline:F2} ms", $"{p99.Baseline:F1} ms"],
            [$"{Pages}, one of them stalled", $"{median.Ours:F2} ms", $"{p99.Ours:F1} ms"],
        ]);
        report.Target(
            $"Median wait of {Pages} pages, one stalled", $"{median.Ours:F2} ms", $"{alone.Median():F2} ms alone", "at most 1.5×",
            median.Ours <= 1.5 * alone.Median());
    }

    /// <summary>The page's own traffic: live values twice a second, and its trend once.</summary>
    private static async Task<List<double>> BrowseAsync(BenchStation station, TimeSpan offset, TimeSpan length)
    {
        using var client = station.Client();
        await Task.Delay(offset);
        await client.GetByteArrayAsync("/api/session");
        var waits = new List<double>();
        while (waits.Count < length / PollPeriod)
        {
            await Task.Delay(PollPeriod);
            var start = Stopwatch.GetTimestamp();
            await client.GetByteArrayAsync("/api/live");
            waits.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            if ((waits.Count + offset.Milliseconds / 10) % 2 == 0)
            {
                await client.GetByteArrayAsync($"{station.PlantPath}/trend?seconds=600&points=900");
            }
        }

        return waits;
    }

    /// <summary>A page that asks for a day's samples, far more than its connection holds, and reads none of it.</summary>
    private static Socket Stall(BenchStation station)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 4096 };
        socket.Connect(station.Settings.Web!.Listen);
        socket.Send(Encoding.ASCII.GetBytes($"GET {station.PlantPath}/samples.csv HTTP/1.1\r\nHost: localhost\r\n\r\n"));
        return socket;
    }
}

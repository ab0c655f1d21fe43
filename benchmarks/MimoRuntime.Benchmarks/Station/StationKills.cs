using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using MimoRuntime.Cli;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Station.History;

namespace MimoRuntime.Benchmarks;

internal sealed class StationKills : IBenchmark
{
    public string Name => "station/kills";

    public string Summary => "Scans lost, and scans missing from history, when the station is killed under a 20 ms scan.";

    public void Run(Report report)
    {
        var folder = Directory.CreateTempSubdirectory("mimo-bench-");
        var settings = Configure(folder.FullName);
        using var stop = new CancellationTokenSource();
        using var simulator = new HilServer(settings, new SimulatorOptions(), 1);
        var simulating = simulator.RunAsync(stop.Token);
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "mimo.dll"), "run", settings.FilePath];
        using var engine = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardError = true })!;
        try
        {
            Measure(report, settings, engine, kills: report.Brief ? 1 : 5);
        }
        finally
        {
            engine.Kill(entireProcessTree: true);
            engine.WaitForExit();
            stop.Cancel();
            simulating.Wait();
            folder.Delete(recursive: true);
        }
    }

    private static void Measure(Report report, RuntimeSettings settings, Process engine, int kills)
    {
        var station = NextStation(engine);
        using var runtime = RuntimeClient.Connect(settings);
        var before = runtime.Status().Scan.Overruns;
        for (var kill = 0; kill < kills; kill++)
        {
            Process.GetProcessById(station).Kill();
            station = NextStation(engine);
        }

        var status = runtime.Status();
        Thread.Sleep(TimeSpan.FromSeconds(2));
        using var history = HistoryReader.OpenUpToDateAsync(settings, CancellationToken.None).GetAwaiter().GetResult();
        var (scans, lost) = (status.Plants["column"].NextSample, status.Scan.Overruns - before);
        var ring = runtime.Samples("column", 0, (int)scans);
        var stored = history.Samples("column", new HistorySpan()).Select(sample => sample.WallMs);
        var missing = Enumerable.Range(0, ring.Count).Select(ring.UnixMilliseconds).Except(stored).Count();
        report.Target($"Scans lost in {kills} kills of the station", $"{lost} of {scans}", "", "none", lost == 0);
        report.Target("Scans missing from history afterwards", $"{missing} of {ring.Count}", "", "none", missing == 0);
    }

    /// <summary>The id of the next station that the engine starts, once that has had time to record.</summary>
    private static int NextStation(Process engine)
    {
        while (engine.StandardError.ReadLine() is { } line)
        {
            if (Regex.Match(line, @"station runs as process (\d+)") is { Success: true } started)
            {
                Thread.Sleep(TimeSpan.FromSeconds(4));
                return int.Parse(started.Groups[1].Value);
            }
        }

        throw new InvalidOperationException("The engine ended.");
    }

    private static RuntimeSettings Configure(string folder)
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        Examples.Extract(folder);
        var path = Path.Combine(folder, "wood-berry.yaml");
        var text = Regex.Replace(File.ReadAllText(path), "^(scan|web|modbus-server):.*", "", RegexOptions.Multiline);
        File.WriteAllText(path, text.Replace("127.0.0.1:5020", $"{probe.LocalEndpoint}") + "scan: 20 ms\nhistory: { interval: 20 ms }\n");
        return ConfigurationFile.Read(path);
    }
}

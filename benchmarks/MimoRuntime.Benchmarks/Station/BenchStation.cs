using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Simulation;
using MimoRuntime.Station;
using MimoRuntime.Station.History;

namespace MimoRuntime.Benchmarks;

/// <summary>
/// A station in front of the noisy four-room plant: four measurements and four actuators, scanned and logged each second.
/// </summary>
internal sealed class BenchStation : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("mimo-bench-");
    private readonly VirtualRuntime engine;
    private readonly StationHost host;
    private readonly Timer scanning;

    /// <summary>Records this much history through the station's own recorder, and then scans in real time.</summary>
    public BenchStation(TimeSpan history)
    {
        using (var probe = new TcpListener(IPAddress.Loopback, 0))
        {
            probe.Start();
            Settings = ConfigurationFile.Read(Repository.PathOf("config/hvac.yaml"))
                with
            {
                Scan = TimeSpan.FromSeconds(
                    1),
                DataFolder = folder.FullName,
                Web = new WebSettings((IPEndPoint)probe.LocalEndpoint)
            };
        }

        engine = VirtualPlant.Start(Settings, new SimulatorOptions { Noise = 0.02, Seed = 1 });
        host = StationHost.StartAsync(Settings, engine, new StationOptions()).GetAwaiter().GetResult();
        for (var hour = 0; hour < history.TotalHours; hour++)
        {
            engine.Wait(TimeSpan.FromHours(1), CancellationToken.None);
            host.Services.GetRequiredService<HistoryRecorder>().CatchUp();
        }

        scanning = new Timer(_ => engine.Wait(Settings.Scan, CancellationToken.None), null, Settings.Scan, Settings.Scan);
    }

    public RuntimeSettings Settings { get; }

    public Uri Address => WebListener.AddressOf(Settings.Web!);

    public string PlantPath => $"/api/plants/{Settings.Plants[0].Name}";

    public HttpClient Client() => new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Address };

    public void Dispose()
    {
        scanning.Dispose();
        host.DisposeAsync().AsTask().GetAwaiter().GetResult();
        engine.Dispose();
        folder.Delete(recursive: true);
    }
}

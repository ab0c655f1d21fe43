using System.Net;
using System.Net.Sockets;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Station;

namespace MimoRuntime.Cli;

/// <summary>The demo's simulator and runtime, as two processes on free ports, in a folder that goes away with them.</summary>
internal sealed class DemoSite : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("mimo-demo-").FullName;

    /// <param name="speed">Plant time over real time.</param>
    /// <param name="noise">The standard deviation of the noise on both compositions.</param>
    public DemoSite(double speed, double noise)
    {
        Examples.Extract(folder);
        var config = Path.Combine(folder, "demo.yaml");
        using (Socket web = Reserve(), rack = Reserve())
        {
            File.WriteAllText(config, File.ReadAllText(config).Replace("127.0.0.1:8080", $"{web.LocalEndPoint}").Replace(
                "127.0.0.1:5020", $"{rack.LocalEndPoint}"));
        }

        Settings = ConfigurationFile.Read(config);
        var truth = Path.Combine(folder, "models", "wood-berry.yaml");
        Simulator = new DemoChild(
            "hil", config, "--truth", truth, "--speed", $"{speed}", "--noise", $"{noise}", "--seed", "1", "--stop-with-input");
        Simulator.WaitFor("Serving ");
        Runtime = new DemoChild("run", config, "--speed", $"{speed}", "--demo");
    }

    public RuntimeSettings Settings { get; }

    public DemoChild Simulator { get; }

    public DemoChild Runtime { get; }

    /// <summary>Waits for the station, which is the last to start, and connects to the engine.</summary>
    public async Task<IRuntime> ConnectAsync(CancellationToken cancel)
    {
        using var station = new StationClient(Settings);
        while (true)
        {
            RequireAlive();
            try
            {
                await station.SendAsync(HttpMethod.Get, "api/status", null, cancel).ConfigureAwait(false);
                return RuntimeClient.Connect(Settings);
            }
            catch (JobFailedException)
            {
                await Task.Delay(100, cancel).ConfigureAwait(false);
            }
        }
    }

    public void RequireAlive()
    {
        Simulator.RequireAlive();
        Runtime.RequireAlive();
    }

    public void Dispose()
    {
        Runtime.Dispose();
        Simulator.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    private static Socket Reserve()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}

using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MimoRuntime.Models;
using Serilog;

namespace MimoRuntime.Engine;

/// <summary>
/// <c>mimo run</c>: the engine and the station's supervisor as hosted services, in a console, under systemd or as a Windows service.
/// </summary>
internal static class EngineHost
{
    // The station of an engine that was killed a moment ago needs about this long to notice, and to let go of its port.
    private static readonly TimeSpan PortPatience = TimeSpan.FromSeconds(4);

    /// <summary>Sets a second processor to work on the slow parts of a start that need no configuration. It returns at once.</summary>
    public static void Prepare()
    {
        static void Work()
        {
            RehearseSerializer();
            ScanWarmUp.Begin();
        }

        new Thread(Work) { IsBackground = true }.Start();
    }

    /// <summary>Runs until it is cancelled or the system asks it to stop.</summary>
    /// <exception cref="JobFailedException">The scan hung or failed, or the stop could not make every output safe.</exception>
    public static async Task RunAsync(EngineOptions options, CancellationToken cancel)
    {
        using var folder = new DataFolder(options.Settings.DataFolder);
        if (options is { Station: not null, Settings.Web: { } web })
        {
            await RequireFreeAsync(web.Listen, options.Settings.FilePath, cancel).ConfigureAwait(false);
        }

        using var log = EngineLog.Open(options.Settings.DataFolder, "engine");
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ApplicationName = "mimo" });
        builder.Services.AddWindowsService().AddSingleton(options).AddSingleton<ILogger>(log).AddSingleton<ServiceManager>();

        // The stop has its own limit, which depends on the devices.
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = Timeout.InfiniteTimeSpan);
        builder.Services.AddSingleton<EngineService>().AddHostedService(services => services.GetRequiredService<EngineService>());
        if (options.Station is { } station)
        {
            builder.Services.AddHostedService(_ => new StationSupervisor(station, log));
        }

        var host = builder.Build();
        var engine = host.Services.GetRequiredService<EngineService>();
        var lifetime = host.Services.GetRequiredService<IHostApplicationLifetime>();
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => OnHangUp(signal, lifetime, log));
        await host.RunAsync(cancel).ConfigureAwait(false);
        if (engine.Failure is { } failure)
        {
            throw new JobFailedException(failure);
        }
    }

    /// <summary>Every start reads or stamps the controllers as JSON, for which the serializer must first study their types.</summary>
    private static void RehearseSerializer() =>
        _ = ControllerStore.Identity(new DiagonalController(TimeUnit.Second, [new PidLoop(1, 1)]));

    /// <summary>A closed terminal is no reason to stop a plant. Windows ends the process all the same, once this has returned.</summary>
    private static void OnHangUp(PosixSignalContext signal, IHostApplicationLifetime lifetime, ILogger log)
    {
        signal.Cancel = true;
        if (OperatingSystem.IsWindows())
        {
            var stopped = lifetime.ApplicationStopped.WaitHandle;
            lifetime.StopApplication();
            stopped.WaitOne();
            return;
        }

        log.Information("The terminal has closed (SIGHUP). Control goes on; SIGTERM stops it.");
    }

    /// <summary>Only the station binds the web port, but a port in use is a mistake to report before the plant is touched.</summary>
    private static async Task RequireFreeAsync(IPEndPoint address, string file, CancellationToken cancel)
    {
        for (var waited = TimeSpan.Zero; ; waited += TimeSpan.FromMilliseconds(50))
        {
            using var probe = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                probe.Bind(address);
                return;
            }
            catch (SocketException error) when (error.SocketErrorCode != SocketError.AddressAlreadyInUse || waited >= PortPatience)
            {
                throw new BadInputException(
                    $"{file}: cannot serve the page on {address} ({error.Message}). Give \"web\" another address.", error);
            }
            catch (SocketException)
            {
                await Task.Delay(50, cancel).ConfigureAwait(false);
            }
        }
    }
}

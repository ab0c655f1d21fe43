using System.ComponentModel;
using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace MimoRuntime.Engine;

/// <summary>
/// Keeps the station running as a child process. The station ends when its standard input closes, so it cannot outlive the engine.
/// </summary>
internal sealed class StationSupervisor(ProcessStartInfo station, ILogger log) : BackgroundService
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(250), LongestPause = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan TimeToEnd = TimeSpan.FromSeconds(10);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        station.RedirectStandardInput = true;
        station.Environment.Remove("NOTIFY_SOCKET");
        var pause = ShortestPause;
        while (!stoppingToken.IsCancellationRequested)
        {
            var started = Stopwatch.GetTimestamp();
            var outcome = await RunOnceAsync(stoppingToken).ConfigureAwait(false);
            pause = Stopwatch.GetElapsedTime(started) > LongestPause
                ? ShortestPause
                : TimeSpan.FromTicks(Math.Min(2 * pause.Ticks, LongestPause.Ticks));

            // Ctrl-C reaches the station too, a moment before the engine knows that it is stopping.
            await Task.Delay(pause, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!stoppingToken.IsCancellationRequested)
            {
                log.Warning("The station {Outcome:l}, and is being started again. Control goes on.", outcome);
            }
        }
    }

    private async Task<string> RunOnceAsync(CancellationToken stopping)
    {
        try
        {
            using var process = Process.Start(station)!;
            log.Information("The station runs as process {Id}.", process.Id);
            await process.WaitForExitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            process.StandardInput.Close();
            if (!process.WaitForExit(TimeToEnd))
            {
                process.Kill();
                process.WaitForExit();
            }

            return $"ended with status {process.ExitCode}";
        }
        catch (Exception error) when (error is Win32Exception or IOException)
        {
            return $"failed ({error.Message})";
        }
    }
}

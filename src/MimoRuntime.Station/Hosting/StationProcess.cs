using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Station.Access;

namespace MimoRuntime.Station;

/// <summary>The station as the engine's child.</summary>
internal static class StationProcess
{
    /// <summary>Runs until cancelled, or until <paramref name="lifeline"/> ends, as it does when the engine goes.</summary>
    /// <param name="settings">The configuration.</param>
    /// <param name="demo">Whether <c>mimo demo</c> started it, which hands out a link of its own.</param>
    /// <param name="lifeline">Standard input.</param>
    /// <param name="notices">Standard error. The link goes here, and not into the log files.</param>
    /// <param name="cancel">Stops it.</param>
    public static async Task RunAsync(
        RuntimeSettings settings, bool demo, TextReader lifeline, TextWriter notices, CancellationToken cancel)
    {
        using var runtime = RuntimeClient.Connect(settings);
        using var log = EngineLog.Open(settings.DataFolder, "station");
        await using var host = await StationHost.StartAsync(settings, runtime, new StationOptions { Demo = demo, Log = log });
        if (settings.Web is { } web && !demo)
        {
            log.Information("The page is at {Address:l}", WebListener.AddressOf(web).AbsoluteUri);
            OfferFirstLogin(settings, host.Services.GetRequiredService<UserStore>(), notices);
        }

        var orphaned = Task.Factory.StartNew(lifeline.ReadToEnd, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var service = host.FirstServiceToEndAsync().Unwrap();
        if (await Task.WhenAny(orphaned, service, SignalAsync(cancel)) == service)
        {
            log.Fatal(service.Exception, "The station failed");
            throw new JobFailedException("The station stops. The engine starts it again.");
        }
    }

    /// <summary>
    /// Ctrl+C reaches the engine too. Waiting a little for that to let go of the station gets its last scans into history.
    /// </summary>
    private static async Task SignalAsync(CancellationToken cancel)
    {
        await Task.Delay(Timeout.Infinite, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Delay(TimeSpan.FromSeconds(3), CancellationToken.None);
    }

    private static void OfferFirstLogin(RuntimeSettings settings, UserStore users, TextWriter notices)
    {
        try
        {
            if (OneTimeLink.ForFirstStart(settings, users) is { } link)
            {
                notices.WriteLine($"No engineer has a password yet. This link logs you in once, as \"{OneTimeLink.FirstUser}\": {link}");
            }
        }
        catch (Exception error) when (error is JobFailedException or IOException or UnauthorizedAccessException)
        {
            notices.WriteLine($"Nobody can log in: {error.Message}");
        }
    }
}

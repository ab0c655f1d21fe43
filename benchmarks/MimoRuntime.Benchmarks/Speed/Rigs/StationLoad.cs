using MimoRuntime.Configuration;
using MimoRuntime.Models;
using MimoRuntime.Station;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>
/// Twenty pages that each ask for the live values four times a second and for a trend once a second, and an engineer who has the station
/// compare all design methods, <c>optimal</c> among them, again and again. The station stops answering for a moment after
/// each reload, and they then ask again, as a page does.
/// </summary>
internal sealed class StationLoad : IDisposable
{
    private const int Pages = 20;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(50);

    private readonly CancellationTokenSource stop = new();
    private readonly StationClient station;
    private readonly HttpClient browser;
    private readonly Task[] users;
    private int answers;

    public StationLoad(RuntimeSettings settings, LiveEngine engine)
    {
        station = new StationClient(settings);
        browser = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://{settings.Web!.Listen}") };
        engine.Await(() => Task.WhenAny(browser.GetStringAsync("/api/live")).Result.IsCompletedSuccessfully, "the station started");
        users = [.. Enumerable.Range(0, Pages).Select(_ => WatchAsync()), DesignAsync()];
    }

    /// <summary>A load that broke off early would flatter the figures.</summary>
    public int CountAnswers()
    {
        if (users.FirstOrDefault(user => user.IsCompleted) is { } ended)
        {
            throw new JobFailedException($"The load on the station ended early: {ended.Exception?.InnerException?.Message}");
        }

        return answers > 0 ? answers : throw new JobFailedException("The station never answered its pages.");
    }

    public void Dispose()
    {
        stop.Cancel();
        Task.WhenAny(Task.WhenAll(users)).Wait();
        station.Dispose();
        browser.Dispose();
        stop.Dispose();
    }

    private async Task WatchAsync()
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(250));
        for (var tick = 0; await timer.WaitForNextTickAsync(stop.Token); tick++)
        {
            await AskAsync(browser.GetByteArrayAsync("/api/live", stop.Token));
            if (tick % 4 == 0)
            {
                await AskAsync(browser.GetByteArrayAsync("/api/plants/c0/trend?seconds=600", stop.Token));
            }
        }
    }

    private async Task DesignAsync()
    {
        while (true)
        {
            await AskAsync(station.SendAsync(HttpMethod.Post, "/api/plants/c0/designs/comparison", new { }, stop.Token));
        }
    }

    private async Task AskAsync(Task request)
    {
        try
        {
            await request;
            Interlocked.Increment(ref answers);
        }
        catch (Exception error) when (error is HttpRequestException or JobFailedException)
        {
            await Task.Delay(RetryAfter, stop.Token);
        }
    }
}

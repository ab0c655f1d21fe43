using System.Text.Json;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Station.Live;

/// <summary>
/// One reading of the engine's status for all who ask. Pages fetch the same finished bytes, so their number does not reach the engine,
/// and one that stalls holds up nothing but its own connection.
/// </summary>
internal sealed class SharedStatus(RuntimeSettings settings, IRuntime runtime, TimeProvider clock)
{
    private static readonly TimeSpan FreshFor = TimeSpan.FromMilliseconds(250), Patience = TimeSpan.FromSeconds(3);

    private readonly Lock gate = new();
    private Task<LiveView>? reading;
    private long readAt;
    private (Guid Run, long Scans, long At) progress;

    /// <summary>Asks the engine now.</summary>
    public RuntimeStatus Read()
    {
        var status = runtime.Status();
        lock (gate)
        {
            if (status.Run != progress.Run || status.Scan.Count > progress.Scans)
            {
                progress = (status.Run, status.Scan.Count, clock.GetTimestamp());
            }
        }

        return status;
    }

    /// <summary>At most a quarter of a second old. It does not throw when the engine is away, but says so.</summary>
    public async Task<LiveView> GetAsync()
    {
        Task<LiveView> current;
        lock (gate)
        {
            if (reading is null || (reading.IsCompleted && clock.GetElapsedTime(readAt) > FreshFor))
            {
                (reading, readAt) = (Task.Run(View), clock.GetTimestamp());
            }

            current = reading;
        }

        try
        {
            return await current.WaitAsync(Patience, clock);
        }
        catch (TimeoutException)
        {
            return LiveView.Of(null, "The engine does not answer.");
        }
    }

    /// <summary>Makes the next reading a new one, so that whoever changed something sees the change.</summary>
    public void Expire()
    {
        lock (gate)
        {
            reading = null;
        }
    }

    private LiveView View()
    {
        try
        {
            var status = Read();
            lock (gate)
            {
                var stopped = clock.GetElapsedTime(progress.At) > Patience + 2 * settings.Scan / status.Speed;
                return LiveView.Of(status, stopped ? "The engine's scan has stopped." : null);
            }
        }
        catch (JobFailedException)
        {
            return LiveView.Of(null, "The engine does not answer.");
        }
    }
}

/// <param name="Status">Null if the engine does not answer.</param>
/// <param name="Trouble">Why there are no live values; null if there are.</param>
/// <param name="Json">Both, as pages get them.</param>
internal sealed record LiveView(RuntimeStatus? Status, string? Trouble, Lazy<byte[]> Json)
{
    public static LiveView Of(RuntimeStatus? status, string? trouble) =>
        new(status, trouble, new(() => JsonSerializer.SerializeToUtf8Bytes(new { trouble, status }, RuntimeJson.Public)));
}

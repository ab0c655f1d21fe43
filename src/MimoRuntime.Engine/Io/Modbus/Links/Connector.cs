namespace MimoRuntime.Engine.Field;

/// <summary>
/// The thread that closes and opens sockets for the scan. It looks for orders by itself, since to wake it the scan would take a lock.
/// </summary>
internal sealed class Connector : IDisposable
{
    private const int StackBytes = 256 * 1024, LookEveryMs = 5;

    private readonly Line[] lines;
    private readonly Thread thread;
    private volatile bool disposed;

    public Connector(Line[] lines)
    {
        this.lines = lines;
        thread = new Thread(Run, StackBytes) { Name = "modbus-connect", IsBackground = true };
        thread.Start();
    }

    /// <summary>Waits, for so long at most, until every line's first attempt has ended.</summary>
    public void AwaitFirstAttempts(TimeSpan patience)
    {
        var untilNs = MonotonicClock.NowNs + patience.TotalNanoseconds;
        while (!lines.All(line => line.HasEnded) && MonotonicClock.NowNs < untilNs)
        {
            Thread.Sleep(1);
        }
    }

    public void Dispose()
    {
        disposed = true;
        thread.Join();
        foreach (var line in lines)
        {
            line.Dispose();
        }
    }

    private void Run()
    {
        while (!disposed)
        {
            foreach (var line in lines)
            {
                line.Serve();
            }

            Thread.Sleep(LookEveryMs);
        }
    }
}

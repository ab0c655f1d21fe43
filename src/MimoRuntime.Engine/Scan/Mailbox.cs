using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>Runs a change on the scan thread, between two scans.</summary>
/// <param name="change">Must not allocate, lock or throw. It returns why it refused, as a constant, or null.</param>
/// <returns>What <paramref name="change"/> returned.</returns>
internal delegate string? Handover(Func<string?> change);

/// <summary>The live engine's <see cref="Handover"/>: one slot that the scan thread looks into without ever waiting.</summary>
internal sealed class Mailbox(TimeSpan patience)
{
    private readonly Lock senders = new();
    private Func<string?>? waiting;
    private string? refusal;
    private volatile bool done;

    /// <summary>Any thread but the scan's. A change that the scan has not taken in time is withdrawn, so it cannot happen later.</summary>
    public string? Send(Func<string?> change)
    {
        lock (senders)
        {
            done = false;
            Volatile.Write(ref waiting, change);
            var deadline = Environment.TickCount64 + (long)patience.TotalMilliseconds;
            while (!done)
            {
                if (Environment.TickCount64 > deadline && Interlocked.Exchange(ref waiting, null) is not null)
                {
                    throw new JobFailedException("The scan did not take the command, so nothing was changed. See the engine's log.");
                }

                Thread.Sleep(1);
            }

            return refusal;
        }
    }

    /// <summary>Scan thread only.</summary>
    public void Serve()
    {
        if (Volatile.Read(ref waiting) is not null && Interlocked.Exchange(ref waiting, null) is { } change)
        {
            refusal = change();
            done = true;
        }
    }
}

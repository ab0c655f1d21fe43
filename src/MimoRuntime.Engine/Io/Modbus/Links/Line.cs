using System.Net;
using System.Net.Sockets;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>
/// Where the scan orders a connection and later finds it, without a lock or an allocation on its side. The state says which side owns
/// the other fields.
/// </summary>
internal sealed class Line(DnsEndPoint address, TimeSpan timeout) : IDisposable
{
    private const int StackBytes = 256 * 1024;

    private readonly Lock closing = new();
    private volatile State state = State.Ordered;
    private Socket? socket;
    private long dialAtNs;
    private bool disposed;

    private enum State
    {
        /// <summary>The scan has the socket.</summary>
        Taken,
        Ordered,
        Dialling,

        /// <summary>The attempt has ended, with a socket or without.</summary>
        Ended,
    }

    public bool HasEnded => state == State.Ended;

    /// <summary>
    /// Scan thread, after <see cref="Take"/>: has the present socket closed, and a new one opened from the given time on.
    /// </summary>
    public void Order(long atNs)
    {
        dialAtNs = atNs;
        state = State.Ordered;
    }

    /// <summary>A sped-up scan's thread, after <see cref="Order"/>: has the attempt made now, and waits for its end.</summary>
    public void DialNow()
    {
        Volatile.Write(ref dialAtNs, 0);
        while (!HasEnded)
        {
            Thread.Sleep(1);
        }
    }

    /// <summary>Scan thread, once <see cref="HasEnded"/>: the new socket, or null if the attempt failed.</summary>
    public Socket? Take()
    {
        state = State.Taken;
        return socket;
    }

    /// <summary>The connector's thread.</summary>
    public void Serve()
    {
        if (state != State.Ordered)
        {
            return;
        }

        if (socket is not null)
        {
            Dialer.Abort(socket);
            socket = null;
        }

        if (MonotonicClock.NowNs >= Volatile.Read(ref dialAtNs))
        {
            // A thread per attempt, because a name server or a dead address can take seconds, and must hold up no other line.
            state = State.Dialling;
            new Thread(Dial, StackBytes) { Name = "modbus-dial", IsBackground = true }.Start();
        }
    }

    /// <summary>Once the scan and the connector have stopped.</summary>
    public void Dispose()
    {
        lock (closing)
        {
            disposed = true;
            socket?.Dispose();
        }
    }

    private void Dial()
    {
        try
        {
            var opened = Dialer.Connect(address.Host, address.Port, timeout);
            lock (closing)
            {
                socket = opened;
                if (disposed)
                {
                    opened.Dispose();
                }
            }
        }
        catch (SocketException)
        {
            // The scan finds no socket, and reports the device.
        }

        state = State.Ended;
    }
}

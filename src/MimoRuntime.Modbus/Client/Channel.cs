using System.Net.Sockets;

namespace MimoRuntime.Modbus;

/// <summary>The client's end of a non-blocking socket that somebody else opens and closes. It never waits, allocates or throws.</summary>
internal sealed class Channel
{
    private readonly FrameBuffer received = new();

    // It counts on across connections, since a gateway may hand an old connection's reply to the new one.
    private ushort transaction;

    public Socket? Socket { get; private set; }

    public bool MidFrame => received.MidFrame;

    public void Attach(Socket? socket)
    {
        Socket = socket;
        received.Clear();
    }

    /// <summary>Sends under a fresh transaction id. False if the connection has ended, or the peer has long stopped reading.</summary>
    public bool Send(Request request)
    {
        var frame = request.ToFrame(++transaction);
        return Socket!.Send(frame, SocketFlags.None, out _) == frame.Length;
    }

    /// <summary>Collects what has arrived, for <see cref="Take"/>. False if the connection has ended.</summary>
    public bool Receive()
    {
        var count = Socket!.Receive(received.Room(), SocketFlags.None, out var error);
        received.Received(count);
        return count > 0 || error == SocketError.WouldBlock;
    }

    public Framing Take(out ReadOnlySpan<byte> frame) => received.Take(out frame);
}

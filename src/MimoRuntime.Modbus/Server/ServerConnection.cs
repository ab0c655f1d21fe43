using System.Net;
using System.Net.Sockets;

namespace MimoRuntime.Modbus;

/// <summary>One client of a server. It has its own thread and only ever blocks, so that a request allocates nothing.</summary>
internal sealed class ServerConnection(Socket socket, IPEndPoint client, IModbusHandler handler, ModbusServerOptions options) : IDisposable
{
    private readonly FrameBuffer received = new();
    private readonly Responder responder = new(handler);
    private readonly byte[] reply = new byte[2 * Frame.MostBytes];
    private readonly ManualResetEventSlim closing = new();
    private long lastRequestMs = Environment.TickCount64;
    private bool stalled;

    public TimeSpan IdleFor => TimeSpan.FromMilliseconds(Environment.TickCount64 - Volatile.Read(ref lastRequestMs));

    /// <summary>Serves until the client leaves, breaks the framing or is too slow, or until <see cref="Dispose"/>.</summary>
    public void Serve()
    {
        try
        {
            socket.NoDelay = true;
            socket.SendTimeout = (int)options.FrameTimeout.TotalMilliseconds;
            long? frameBeganMs = null;
            while (Receive(frameBeganMs) && AnswerAll(out var answered))
            {
                frameBeganMs = !received.MidFrame ? null : answered ? Environment.TickCount64 : frameBeganMs ?? Environment.TickCount64;
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The connection ended under us, which is how most of them end.
        }
    }

    /// <summary>Any thread may call it, and more than once.</summary>
    public void Dispose()
    {
        closing.Set();
        socket.Dispose();
    }

    private bool Receive(long? frameBeganMs)
    {
        var patience = frameBeganMs is { } began
            ? options.FrameTimeout - TimeSpan.FromMilliseconds(Environment.TickCount64 - began)
            : options.IdleTimeout;
        if (patience is { } wait && (wait <= TimeSpan.Zero || !socket.Poll(wait, SelectMode.SelectRead)))
        {
            return false;
        }

        var count = socket.Receive(received.Room(), SocketFlags.None, out _);
        received.Received(count);
        return count > 0;
    }

    private bool AnswerAll(out bool answered)
    {
        answered = false;
        Framing framing;
        while ((framing = received.Take(out var request)) == Framing.Whole)
        {
            answered = true;
            Volatile.Write(ref lastRequestMs, Environment.TickCount64);
            if (!stalled && !Answer(request))
            {
                return false;
            }
        }

        return framing == Framing.Incomplete;
    }

    private bool Answer(ReadOnlySpan<byte> request)
    {
        var caller = new ModbusCaller(client, request[Frame.UnitAt], (FunctionCode)request[Frame.HeaderBytes]);
        var misbehaviour = handler is IMisbehavingHandler faulty ? faulty.Misbehave(caller) : default;
        if (misbehaviour.Fault is ReplyFault.Ignore or ReplyFault.Close)
        {
            return misbehaviour.Fault == ReplyFault.Ignore;
        }

        var pdu = reply.AsSpan(Frame.HeaderBytes, Pdu.MostBytes);
        var length = misbehaviour.Exception == ExceptionCode.None
            ? responder.Answer(caller, request[Frame.HeaderBytes..], pdu)
            : Responder.Refuse(caller.Function, misbehaviour.Exception, pdu);
        var frame = Frame.Finish(reply, Frame.Transaction(request), caller.UnitId, length);
        return Pause(misbehaviour.Delay) && Send(frame, misbehaviour);
    }

    private bool Send(Span<byte> frame, Misbehaviour misbehaviour)
    {
        var cut = misbehaviour.Bytes > 0 ? Math.Min(misbehaviour.Bytes, frame.Length - 1) : frame.Length / 2;
        switch (misbehaviour.Fault)
        {
            case ReplyFault.Drop:
                return true;
            case ReplyFault.Split:
                return Send(frame[..cut]) && Pause(TimeSpan.FromMilliseconds(1)) && Send(frame[cut..]);
            case ReplyFault.Double:
                frame.CopyTo(reply.AsSpan(frame.Length));
                return Send(reply.AsSpan(0, 2 * frame.Length));
            case ReplyFault.WrongLength:
                Pdu.PutWord(frame, Frame.LengthAt, Pdu.Word(frame, Frame.LengthAt) + (misbehaviour.Bytes == 0 ? 1 : misbehaviour.Bytes));
                return Send(frame);
            case ReplyFault.Stall:
                stalled = true;
                return Send(frame[..cut]);
            default:
                return Send(frame);
        }
    }

    private bool Send(ReadOnlySpan<byte> bytes) => socket.Send(bytes, SocketFlags.None, out _) == bytes.Length;

    private bool Pause(TimeSpan time) => time <= TimeSpan.Zero || !closing.Wait(time);
}

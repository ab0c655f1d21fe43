using System.Buffers.Binary;
using System.Net.Sockets;

namespace MimoRuntime.Engine;

/// <summary>What a frame between the engine and one of its local clients carries. Both ends are always the same build.</summary>
internal enum FrameKind : byte
{
    /// <summary>Empty; the answer is the status as JSON.</summary>
    Status,

    /// <summary>
    /// A <see cref="SampleRequest"/> and the plant's name in UTF-16; the answer is a <see cref="SampleReply"/> and the rows.
    /// </summary>
    Samples,

    /// <summary>The first number; the answer is the events as JSON.</summary>
    Events,

    /// <summary>The plant's name in UTF-16; the answer is its controllers as JSON.</summary>
    Controllers,

    /// <summary>A <see cref="ControlRequest"/> as JSON; the answer is a <see cref="ReloadResult"/> as JSON.</summary>
    Reload,

    /// <summary>A <see cref="ControlRequest"/> as JSON; the answer is a sentence as JSON.</summary>
    Stop,

    /// <summary>
    /// Empty; the answer is one byte, which is 1 once a reload has replaced the configuration that the connection was given.
    /// </summary>
    IsSuperseded,

    /// <summary>Empty; the answer is the configuration's packed files in UTF-16, or empty.</summary>
    Source,

    /// <summary>A <see cref="CommandRequest"/>; the answer is empty.</summary>
    Command,
    Answer,
    BadInput,
    JobFailed,
}

internal readonly record struct SampleRequest(long From, long Most);

/// <param name="Flag">Whether a reload is a dry run, or a stop holds the outputs.</param>
/// <param name="Actor">Who asked.</param>
internal sealed record ControlRequest(bool Flag, string Actor);

internal readonly record struct SampleReply(Guid Run, long First, int Loops, int Signals);

/// <summary>
/// Frames of a length, a kind and a body, over a blocking socket. Its buffers are reused, so steady traffic allocates nothing.
/// </summary>
internal sealed class FrameChannel(Socket socket) : IDisposable
{
    private const int HeaderLength = 5, LongestBody = 256 << 20;

    private readonly NetworkStream stream = new(socket, ownsSocket: true);
    private byte[] incoming = new byte[256];
    private byte[] outgoing = new byte[256];

    public void Send(FrameKind kind, ReadOnlySpan<byte> head, ReadOnlySpan<byte> tail = default)
    {
        var frame = Room(ref outgoing, HeaderLength + head.Length + tail.Length);
        BinaryPrimitives.WriteInt32LittleEndian(frame, head.Length + tail.Length);
        frame[4] = (byte)kind;
        head.CopyTo(frame[HeaderLength..]);
        tail.CopyTo(frame[(HeaderLength + head.Length)..]);
        stream.Write(frame);
    }

    /// <summary>The body is valid until the next call.</summary>
    /// <exception cref="IOException">The other end is gone, silent or not one of ours.</exception>
    public ReadOnlySpan<byte> Receive(out FrameKind kind)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        stream.ReadExactly(header);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(header);
        kind = (FrameKind)header[4];
        if (length > LongestBody || kind > FrameKind.JobFailed)
        {
            throw new IOException("The other end does not speak the engine's protocol.");
        }

        var body = Room(ref incoming, (int)length);
        stream.ReadExactly(body);
        return body;
    }

    public void Dispose() => stream.Dispose();

    private static Span<byte> Room(ref byte[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new byte[length + length / 4];
        }

        return buffer.AsSpan(0, length);
    }
}

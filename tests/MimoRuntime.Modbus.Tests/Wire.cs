using System.Net;
using System.Net.Sockets;

namespace MimoRuntime.Modbus.Tests;

/// <summary>One end of a connection that speaks in hexadecimal, and knows nothing of Modbus but its length field.</summary>
internal sealed class Wire(Socket socket) : IDisposable
{
    public static IPEndPoint AnyPort => new(IPAddress.Loopback, 0);

    /// <summary>Whether the other end closes without sending anything more.</summary>
    public bool Closes => socket.Receive(new byte[1], SocketFlags.None, out var error) == 0 && error != SocketError.TimedOut;

    public static Wire To(ModbusServer server)
    {
        var socket =
            new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, ReceiveTimeout = 120_000 };
        socket.Connect(server.EndPoint);
        return new Wire(socket);
    }

    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    public static string Hex(ReadOnlySpan<byte> bytes) => BitConverter.ToString(bytes.ToArray()).Replace('-', ' ');

    public static string Framed(string pdu, string transaction = "12 34") => $"{transaction} 00 00 00 {Bytes(pdu).Length + 1:X2} 01 {pdu}";

    public void Send(string hex) => socket.Send(Bytes(hex));

    public string Receive()
    {
        using var stream = new NetworkStream(socket);
        var frame = new byte[260];
        stream.ReadExactly(frame, 0, 6);
        stream.ReadExactly(frame, 6, frame[5]);
        return Hex(frame.AsSpan(0, 6 + frame[5]));
    }

    public void Dispose() => socket.Dispose();
}

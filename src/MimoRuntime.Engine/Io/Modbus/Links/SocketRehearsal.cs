using System.Net;
using System.Net.Sockets;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>
/// Sends, waits, receives and fails once on a private loopback connection. .NET binds its socket calls and builds its table of errors on
/// first use, which would otherwise make the first scan, and the first fault, late and allocate.
/// </summary>
internal static class SocketRehearsal
{
    public static void Run()
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, 0);
            listener.Start();
            using var socket = Dialer.Connect(
                IPAddress.Loopback.ToString(), ((IPEndPoint)listener.LocalEndpoint).Port, TimeSpan.FromSeconds(1));
            using var peer = listener.AcceptSocket();
            var (channel, request, sockets) = (new Channel(), new Request(), new PollSet(1));
            channel.Attach(socket);
            sockets.Add(socket.SafeHandle.DangerousGetHandle());
            request.Write(ModbusTable.HoldingRegisters, 0, [0]);

            channel.Send(request);
            channel.Receive();
            peer.Send(request.ToFrame(0));
            Await(channel, sockets);
            channel.Take(out var frame);
            request.Check(frame.IsEmpty ? request.ToFrame(0) : frame, []);

            Dialer.Abort(peer);
            Await(channel, sockets);
            channel.Send(request);
        }
        catch (SocketException)
        {
            // Without a loopback interface the first scan is a little slower, and that is all.
        }
    }

    private static void Await(Channel channel, PollSet sockets)
    {
        sockets.Wait(nanoseconds: 100_000_000);
        channel.Receive();
    }
}

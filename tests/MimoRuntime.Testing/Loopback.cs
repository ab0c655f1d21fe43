using System.Net;
using System.Net.Sockets;

namespace MimoRuntime.Testing;

public static class Loopback
{
    private static readonly HashSet<int> Given = [];

    /// <summary>
    /// A port that nothing listens on, for a configuration file. It lies below the range from which systems give out ports to clients,
    /// so none of them takes it before the server starts.
    /// </summary>
    public static int FreePort()
    {
        lock (Given)
        {
            while (true)
            {
                var port = Random.Shared.Next(10_000, 32_000);
                if (Given.Add(port) && IsFree(port))
                {
                    return port;
                }
            }
        }
    }

    private static bool IsFree(int port)
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}

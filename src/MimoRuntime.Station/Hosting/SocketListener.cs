using System.Net.Sockets;
using Microsoft.AspNetCore.Connections.Features;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Station;

/// <summary>The listener for the command line: a socket in the data folder, which file permissions guard in place of a login.</summary>
internal static class SocketListener
{
    private const UnixFileMode OwnerAndGroup =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite;

    public static UnixDomainSocketEndPoint EndPoint(string dataFolder) => LocalSocket.EndPoint(dataFolder, "station.sock");

    public static bool Carries(HttpContext context) =>
        context.Features.Get<IConnectionSocketFeature>()?.Socket.AddressFamily == AddressFamily.Unix;

    /// <summary>Removes the file that a killed station left behind, but never a running station's.</summary>
    public static void Clear(string dataFolder)
    {
        var endPoint = EndPoint(dataFolder);
        using var probe = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            probe.Connect(endPoint);
        }
        catch (SocketException)
        {
            File.Delete(endPoint.ToString());
            return;
        }

        throw new JobFailedException($"A station already runs on {dataFolder}.");
    }

    public static void Protect(string dataFolder)
    {
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(EndPoint(dataFolder).ToString(), OwnerAndGroup);
        }
    }
}

using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>The sockets in the data folder, through which the product's processes find each other.</summary>
internal static partial class LocalSocket
{
    public const string Engine = "engine.sock";

    // The systems allow 104 to 108 bytes.
    private const int LongestPath = 100;
    private const int PathOnly = 0x20_0000, CloseOnExec = 0x8_0000;

    private static readonly Dictionary<string, int> Folders = [];

    public static UnixDomainSocketEndPoint EndPoint(string dataFolder, string name)
    {
        var path = Path.Combine(dataFolder, name);
        if (Encoding.UTF8.GetByteCount(path) <= LongestPath)
        {
            return new UnixDomainSocketEndPoint(path);
        }

        return OperatingSystem.IsLinux()
            ? new UnixDomainSocketEndPoint($"/proc/self/fd/{Descriptor(dataFolder)}/{name}")
            : throw new BadInputException($"{dataFolder}: this path is too long to hold a socket. Choose a shorter \"data\" folder.");
    }

    /// <summary>
    /// A descriptor of the folder gives it a short name. One is kept per folder, and renewed in case the folder was made anew.
    /// </summary>
    private static int Descriptor(string folder)
    {
        lock (Folders)
        {
            var opened = open(folder, PathOnly | CloseOnExec);
            if (opened < 0 || Folders.TryAdd(folder, opened))
            {
                return opened;
            }

            _ = dup3(opened, Folders[folder], CloseOnExec);
            _ = close(opened);
            return Folders[folder];
        }
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags);

    [LibraryImport("libc")]
    private static partial int dup3(int from, int to, int flags);

    [LibraryImport("libc")]
    private static partial int close(int descriptor);
}

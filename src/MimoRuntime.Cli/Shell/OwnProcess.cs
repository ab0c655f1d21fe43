using System.Diagnostics;

namespace MimoRuntime.Cli;

internal static class OwnProcess
{
    /// <summary>How to start this same program again, whether it runs from its own launcher or through <c>dotnet</c>.</summary>
    public static ProcessStartInfo With(params IEnumerable<string> arguments)
    {
        var path = Environment.ProcessPath ?? "dotnet";
        return Path.GetFileNameWithoutExtension(path) == "dotnet"
            ? new ProcessStartInfo(path, [Path.Combine(AppContext.BaseDirectory, "mimo.dll"), .. arguments])
            : new ProcessStartInfo(path, arguments);
    }
}

using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace MimoRuntime.Engine;

/// <summary>The log of a long-running process: standard error, and rolling files under <c>logs</c> in the data folder.</summary>
internal static class EngineLog
{
    private const int KeptFiles = 14;
    private const long FileBytes = 10 << 20;

    /// <param name="dataFolder">Where the files go.</param>
    /// <param name="process">The start of their names.</param>
    public static Logger Open(string dataFolder, string process) => new LoggerConfiguration()
        .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
        .WriteTo.Console(outputTemplate: "{Timestamp:HH:mm:ss} {Level:u3} {Message:lj}{NewLine}{Exception}",
            standardErrorFromLevel: LogEventLevel.Verbose)
        .WriteTo.File(
            Path.Combine(dataFolder, "logs", $"{process}-.log"),
            rollingInterval: RollingInterval.Day,
            retainedFileCountLimit: KeptFiles,
            fileSizeLimitBytes: FileBytes,
            rollOnFileSizeLimit: true)
        .CreateLogger();
}

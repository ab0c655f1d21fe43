using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary><c>mimo run</c> with its station, as the service starts it. It is scanning once this has been constructed.</summary>
internal sealed class LiveEngine : IDisposable
{
    private readonly Child child;

    public LiveEngine(RuntimeSettings settings, params IEnumerable<object> options)
    {
        child = Child.MimoService(["run", settings.FilePath, .. options]);
        RuntimeClient? runtime = null;
        Await(() => (runtime = TryConnect(settings)) is not null, "the engine started");
        Runtime = runtime!;
    }

    public IRuntime Runtime { get; }

    public ScanStatus Scan => Runtime.Status().Scan;

    public double ResidentMegabytes => 1024e-6 * double.Parse(File.ReadLines($"/proc/{child.Process.Id}/status")
        .Single(line => line.StartsWith("VmRSS:", StringComparison.Ordinal))["VmRSS:".Length..^"kB".Length]);

    /// <summary>Of all the engine's threads, in user code and in the kernel.</summary>
    public TimeSpan ProcessorTime
    {
        get
        {
            child.Process.Refresh();
            return child.Process.TotalProcessorTime;
        }
    }

    public void Await(Func<bool> condition, string what)
    {
        for (var endMs = Environment.TickCount64 + 180_000; !condition(); Thread.Sleep(20))
        {
            if (child.Process.HasExited || Environment.TickCount64 > endMs)
            {
                var failure = child.Process.HasExited ? child.Failure() : new JobFailedException($"Never happened: {what}.");
                child.Process.Kill(entireProcessTree: true);
                throw failure;
            }
        }
    }

    public void Dispose()
    {
        Runtime.Dispose();
        child.Dispose();
    }

    private static RuntimeClient? TryConnect(RuntimeSettings settings)
    {
        RuntimeClient? runtime = null;
        try
        {
            runtime = RuntimeClient.Connect(settings);
            runtime.Events(0);
            return runtime;
        }
        catch (JobFailedException)
        {
            runtime?.Dispose();
            return null;
        }
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>An engineer who edits the alarm limits of <see cref="TwentyLoops"/> and reloads, once a second.</summary>
internal sealed class ReloadLoad : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Task engineer;
    private int reloads;

    public ReloadLoad(RuntimeSettings settings) => engineer = Task.Factory.StartNew(() => Edit(settings), TaskCreationOptions.LongRunning);

    /// <summary>So far. A load that broke off early would flatter the figures, so that is an error.</summary>
    public int Count => engineer.IsCompleted
        ? throw new JobFailedException($"The reloads ended early: {engineer.Exception?.InnerException?.Message}")
        : Volatile.Read(ref reloads);

    public void Dispose()
    {
        stop.Cancel();
        Task.WhenAny(engineer).Wait();
        stop.Dispose();
    }

    private void Edit(RuntimeSettings settings)
    {
        using var control = RuntimeClient.Connect(settings);
        var original = File.ReadAllText(settings.FilePath);
        var dueMs = Environment.TickCount64;
        do
        {
            var edited = original.Replace(TwentyLoops.EditedKey, $"{TwentyLoops.EditedKey}.{reloads % 2 + 1}", StringComparison.Ordinal);
            File.WriteAllText(settings.FilePath, edited);
            if (!control.Reload(dryRun: false, "benchmark").Applied)
            {
                throw new JobFailedException("A reload changed nothing.");
            }

            Interlocked.Increment(ref reloads);
            dueMs += 1000;
        }
        while (!stop.Token.WaitHandle.WaitOne((int)Math.Max(0, dueMs - Environment.TickCount64)));
    }
}

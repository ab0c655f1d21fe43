using System.Collections.Concurrent;
using System.Diagnostics;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

/// <summary>A <c>mimo</c> process that the demo runs. It ends when its standard input closes, so it cannot outlive the demo.</summary>
internal sealed class DemoChild : IDisposable
{
    private const int KeptLines = 20;

    private readonly Process process;
    private readonly string name;
    private readonly ConcurrentQueue<string> printed = new();

    public DemoChild(params string[] arguments)
    {
        var start = OwnProcess.With(arguments);
        (start.RedirectStandardInput, start.RedirectStandardError) = (true, true);
        (name, process) = (arguments[0], Process.Start(start)!);
        process.ErrorDataReceived += (_, line) =>
        {
            printed.Enqueue(line.Data ?? "");
            _ = printed.Count > KeptLines && printed.TryDequeue(out var _);
        };
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    /// <summary>Waits until it has printed this, or has ended.</summary>
    public void WaitFor(string text)
    {
        while (!printed.Any(line => line.Contains(text, StringComparison.Ordinal)) && !process.HasExited)
        {
            Thread.Sleep(20);
        }
    }

    /// <exception cref="JobFailedException">It has ended; the message is the last that it printed.</exception>
    public void RequireAlive()
    {
        if (process.HasExited)
        {
            throw new JobFailedException(
                $"\"mimo {name}\" has ended:{Environment.NewLine}{string.Join(Environment.NewLine, printed).Trim()}");
        }
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        if (!process.WaitForExit(TimeSpan.FromSeconds(15)))
        {
            process.Kill(entireProcessTree: true);
        }

        process.Dispose();
    }
}

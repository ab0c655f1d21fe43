using System.Diagnostics;
using System.Text;

namespace MimoRuntime.Cli.Tests;

/// <summary>A long-running <c>mimo</c> command as its own process. Disposing it ends the process and its children.</summary>
public sealed class MimoProcess : IDisposable
{
    private readonly StringBuilder printed = new();

    public MimoProcess(params string[] args)
        : this([], args)
    {
    }

    public MimoProcess(KeyValuePair<string, string>[] environment, params string[] args)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "mimo.dll"), .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, start.Environment.Add);
        Process = Process.Start(start);
        Process.OutputDataReceived += Append;
        Process.ErrorDataReceived += Append;
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    /// <summary>
    /// The environment for tiered compilation, which halves the work of a start. A scan then gets compiled while it runs, so the tests of
    /// its guarantees and those of the manual do without.
    /// </summary>
    public static KeyValuePair<string, string>[] QuickStart => [new("DOTNET_TieredCompilation", "1"), new("DOTNET_TieredPGO", "0")];

    public Process Process { get; }

    /// <summary>Standard output and standard error so far.</summary>
    public string Printed
    {
        get
        {
            lock (printed)
            {
                return printed.ToString();
            }
        }
    }

    public MimoProcess WaitFor(string text)
    {
        Eventually.True(() => Printed.Contains(text) || Process.HasExited, $"mimo printed \"{text}\"");
        if (Process.HasExited)
        {
            Process.WaitForExit();
        }

        Assert.True(Printed.Contains(text), Printed);
        return this;
    }

    public void Signal(string name) => Process.Start("sh", ["-c", $"kill -{name} {Process.Id}"]).WaitForExit();

    /// <summary>Sends SIGTERM and returns the exit status.</summary>
    public int Stop()
    {
        Signal("TERM");
        Eventually.True(() => Process.HasExited, "mimo stopped");
        return Process.ExitCode;
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit(TimeSpan.FromSeconds(30));
        Process.Dispose();
    }

    private void Append(object sender, DataReceivedEventArgs line)
    {
        lock (printed)
        {
            printed.AppendLine(line.Data);
        }
    }
}

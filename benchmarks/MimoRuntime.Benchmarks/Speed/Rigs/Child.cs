using System.ComponentModel;
using System.Diagnostics;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>A program that a benchmark has started. Disposing it ends it and its children.</summary>
internal sealed class Child : IDisposable
{
    private readonly Task<string> errors;

    public Child(string program, params IEnumerable<object> arguments)
    {
        try
        {
            Process = Process.Start(new ProcessStartInfo(program, arguments.Select(argument => $"{argument}"))
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception error)
        {
            throw new JobFailedException($"{program} cannot be started. On Debian, install gcc, libmodbus-dev and rt-tests.", error);
        }

        errors = Task.Factory.StartNew(Process.StandardError.ReadToEnd, TaskCreationOptions.LongRunning);
    }

    public Process Process { get; }

    /// <summary>The <c>mimo</c> that was built with the benchmarks, or the one that the variable <c>MIMO</c> names.</summary>
    public static Child Mimo(params IEnumerable<object> arguments) => Environment.GetEnvironmentVariable("MIMO") is { } path
        ? new Child(path, arguments)
        : new Child("dotnet", [Path.Combine(AppContext.BaseDirectory, "mimo.dll"), .. arguments]);

    /// <summary>Runs a program to its end, and returns what it printed.</summary>
    public static string Run(string program, params IEnumerable<object> arguments)
    {
        using var child = new Child(program, arguments);
        return child.Output();
    }

    public string Output()
    {
        var output = Process.StandardOutput.ReadToEnd();
        Process.WaitForExit();
        return Process.ExitCode == 0 ? output : throw Failure();
    }

    public string ReadLine() => Process.StandardOutput.ReadLine() ?? throw Failure();

    public JobFailedException Failure() => new($"{Process.StartInfo.FileName} ended: {errors.Result.Trim()}");

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
        Process.Dispose();
    }
}

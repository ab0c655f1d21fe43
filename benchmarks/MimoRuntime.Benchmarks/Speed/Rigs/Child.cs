using System.ComponentModel;
using System.Diagnostics;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>A program that a benchmark has started. Disposing it ends it and its children.</summary>
internal sealed class Child : IDisposable
{
    private readonly Task<string> errors;

    public Child(string program, params IEnumerable<object> arguments)
        : this(program, arguments, environment: [])
    {
    }

    private Child(string program, IEnumerable<object> arguments, string[] environment)
    {
        var start = new ProcessStartInfo(program, arguments.Select(argument => $"{argument}"))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var parts in environment.Select(setting => setting.Split('=', 2)))
        {
            start.Environment[parts[0]] = parts[1];
        }

        try
        {
            Process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new JobFailedException($"{program} cannot be started. On Debian, install gcc, libmodbus-dev and rt-tests.", error);
        }

        errors = Task.Factory.StartNew(Process.StandardError.ReadToEnd, TaskCreationOptions.LongRunning);
    }

    public Process Process { get; }

    /// <summary>The <c>mimo</c> that was built with the benchmarks, or the one that the variable <c>MIMO</c> names.</summary>
    public static Child Mimo(params IEnumerable<object> arguments) => MimoWith(environment: [], arguments);

    /// <summary>The same, with the environment that the systemd unit gives the service.</summary>
    public static Child MimoService(params IEnumerable<object> arguments)
    {
        const string Key = "Environment=";
        var lines = File.ReadLines(Repository.PathOf("deploy/mimo.service")).Where(line => line.StartsWith(Key, StringComparison.Ordinal));
        return MimoWith([.. lines.Select(line => line[Key.Length..])], arguments);
    }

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

    private static Child MimoWith(string[] environment, IEnumerable<object> arguments) =>
        Environment.GetEnvironmentVariable("MIMO") is { } path
            ? new Child(path, arguments, environment)
            : new Child("dotnet", [Path.Combine(AppContext.BaseDirectory, "mimo.dll"), .. arguments], environment);
}

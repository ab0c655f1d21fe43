using System.Text.Json;

namespace MimoRuntime.Cli.Tests;

/// <summary>What a <c>mimo</c> command printed, run inside the test's process.</summary>
public sealed record Mimo(int Status, string Out, string Error)
{
    /// <summary>The object that a successful <c>--json</c> command printed.</summary>
    public JsonElement Json
    {
        get
        {
            Assert.True(Status == 0, Error);
            return JsonDocument.Parse(Out).RootElement;
        }
    }

    public static Mimo Run(params string[] args) => Run(TextReader.Null, args);

    public static Mimo Run(TextReader input, params string[] args)
    {
        using StringWriter output = new(), error = new();
        var terminal = new Terminal(output, TextWriter.Synchronized(error), input);
        var status = Task.Run(() => CommandLine.RunAsync(args, terminal)).GetAwaiter().GetResult();
        return new Mimo(status, output.ToString(), error.ToString());
    }
}

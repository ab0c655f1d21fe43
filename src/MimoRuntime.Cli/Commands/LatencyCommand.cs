using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class LatencyCommand : ICommandDefinition
{
    private const int BarWidth = 40;

    public IReadOnlyList<string> Examples => ["mimo latency", "mimo latency --duration 10min --cpu 3"];

    public Command Define(Terminal terminal)
    {
        var duration =
            new Option<string>("--duration") { HelpName = "TIME", Description = "How long to measure.", DefaultValueFactory = _ => "50s" };
        var cpu =
            new Option<int?>("--cpu") { HelpName = "N", Description = "Stay on this processor, as \"cpu\" under \"real-time\" does." };
        var json = Terminal.JsonOption();
        var command = new Command("latency", "Find out which scan period this PC can hold.") { duration, cpu, json };
        command.SetAction((parsed, cancel) => Task.Run(
            () =>
            {
                var time = FlagValue.Read(duration, () => RunningTime(parsed.GetRequiredValue(duration)));
                var settings = new RealTimeSettings { Cpu = CheckCpu(parsed.GetValue(cpu)) };
                terminal.Error.WriteLine($"Waking every millisecond for {Durations.Write(time)}. Let the PC do its usual work meanwhile.");
                Print(terminal, LatencyTest.Run(time, settings, cancel), parsed.GetValue(json));
            },
            cancel));
        return command;
    }

    private static TimeSpan RunningTime(string text) =>
        Durations.Parse(text, TimeUnit.Second) is { TotalSeconds: >= 0.1, TotalDays: <= 7 } time
            ? time
            : throw new BadInputException("give a time from 100 ms to 168 h.");

    private static int? CheckCpu(int? cpu) =>
        cpu is null or (>= 0 and < 1024) ? cpu : throw new BadInputException($"--cpu: there is no processor {cpu}. They count from 0.");

    private static void Print(Terminal terminal, LatencyResult result, bool json)
    {
        if (result.Count == 0)
        {
            throw new OperationCanceledException();
        }

        var (advice, late) = (LatencyAdvice.ForThisPc.For(result), result.LatenessUs);
        if (json)
        {
            terminal.Json(
                new { result.Count, result.LatenessUs, result.Histogram, result.ShortestScanMs, result.MostlyHeldScanMs, advice });
            return;
        }

        // Logarithmic bars, since the rare late wake-ups are the ones that matter.
        var perDecade = BarWidth / Math.Log10(1 + result.Histogram.Max(band => band.Count));
        terminal.Table(["late by up to", "wake-ups", "(logarithmic)"], result.Histogram.Select(band => new[]
        {
            band.UpToUs < 1000 ? $"{band.UpToUs} µs" : $"{band.UpToUs / 1000} ms",
            $"{band.Count}",
            new string('#', (int)Math.Round(perDecade * Math.Log10(1 + band.Count))),
        }));
        terminal.Out.WriteLine($"Lateness in µs: p50 {late.P50:F0}, p99 {late.P99:F0}, p99.9 {late.P999:F0}, worst {late.Max:F0}.");
        terminal.Out.WriteLine($"This PC can hold a scan of {result.ShortestScanMs} ms" + (result.MostlyHeldScanMs < result.ShortestScanMs
            ? $", or of {result.MostlyHeldScanMs} ms if a skipped scan now and then does no harm."
            : ".") + " The scan must also be long enough for the devices to answer.");
        foreach (var line in advice)
        {
            terminal.Out.WriteLine($"- {line}");
        }
    }
}

using System.Diagnostics;
using MimoRuntime.Configuration;
using MimoRuntime.Models;
using MimoRuntime.Tuning;

namespace MimoRuntime.Cli;

/// <summary>Prints a tuning session: its progress on standard error, and its result on standard output.</summary>
internal sealed class TuningPrinter(Terminal terminal, RuntimeSettings settings, bool live)
{
    private static readonly TimeSpan SignOfLife = TimeSpan.FromSeconds(30);

    private readonly Stopwatch silence = new();
    private string? stage;

    public static string Duration(double seconds) => seconds < 600 ? $"{seconds:F0} s" : $"{seconds / 60:F0} min";

    /// <summary>A line for each stage and, on a live plant, now and then in between.</summary>
    public void Progress(TuningState state)
    {
        if (state.Stage != stage || (live && silence.Elapsed > SignOfLife))
        {
            stage = state.Stage;
            silence.Restart();
            var left = state.RemainingSeconds is { } seconds ? $"; about {Duration(seconds)} left" : "";
            terminal.Error.WriteLine($"{100 * state.Progress,3:F0} % {Duration(state.ElapsedSeconds),9}  {stage}{left}");
        }
    }

    /// <exception cref="JobFailedException">The session has no result, or could not apply it.</exception>
    public void Result(TuningState state, bool json)
    {
        var result = state.Result
            ?? throw new JobFailedException($"{state.Plant} was not tuned, and keeps its controller. {state.Failure}");
        if (json)
        {
            terminal.Json(result);
        }
        else
        {
            Text(state.Plant, result);
        }

        if (state.Failure is not null)
        {
            throw new JobFailedException(state.Failure);
        }

        terminal.Error.WriteLine(!live ? "This was a rehearsal; no plant was touched."
            : state.Applied ? $"The controller is applied: {state.Plant} is in auto, and on probation."
            : $"Nothing has changed. To put this controller to work: {settings.CommandLine("sessions", $"--apply {state.Id}")}");
    }

    public void Text(string plant, TuningSummary result)
    {
        terminal.Out.WriteLine($"Tuned {plant} in {Terminal.Number(result.Duration)} {result.TimeUnit} of plant time.");
        foreach (var (_, headings, rows) in result.Tables())
        {
            terminal.Out.WriteLine();
            terminal.Table(headings, rows);
        }

        foreach (var note in result.Notes.Count == 0 ? [] : result.Notes.Prepend(""))
        {
            terminal.Out.WriteLine(note);
        }
    }
}

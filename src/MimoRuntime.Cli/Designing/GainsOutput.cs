using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Design.Reports;
using MimoRuntime.Tuning;

namespace MimoRuntime.Cli.Designing;

/// <summary>What <c>mimo gains</c> prints.</summary>
internal static class GainsOutput
{
    /// <param name="shown">The running controller, or the preview of a change; null for a plant with no controller.</param>
    /// <param name="applied">Whether the change was made.</param>
    public static object Keys(Candidate? shown, bool applied) => new
    {
        shown?.Gains?.TimeUnit,
        shown?.Gains?.Loops,
        Applied = applied,
        shown?.Summary?.Stable,
        shown?.Summary?.Margins,
        shown?.Noise,
        shown?.Verdict,
        Notes = shown is null ? [] : shown.Notes.Concat(shown.Gains?.Notes ?? []),
    };

    public static IEnumerable<Section> Sections(RuntimeSettings settings, PlantSettings plant, Candidate? shown)
    {
        if (shown is null)
        {
            var example = settings.CommandLine("gains", $"{plant.Name}.{plant.Measurements[0].Name} --kc 1 --ti 60s");
            return [new Section($"{plant.Name} has no controller. Tune it, or give it your own gains, as in: {example}")];
        }

        Candidate[] all = shown.Running is { } running ? [running with { Name = "before" }, shown] : [shown];
        var gains = Gains(all);
        return shown.Summary is null ? [gains with { Notes = [.. gains.Notes, .. shown.Notes] }] : [gains, Figures(plant, all)];
    }

    private static Section Gains(Candidate[] all)
    {
        if (all[^1].Gains is not { } sheet)
        {
            return new Section($"The controller is two-dof, and has no Kc, Ti and Td. Its lambda is {Figure.List(all[^1].Lambda ?? [])}.");
        }

        static string Time(double? time, string unit) => time is null or 0 ? "off" : $"{Figure.Of(time)} {unit}";
        return new Section("Gains, as Kc (1 + 1/(Ti s) + Td s) / (Tf s + 1)")
        {
            Headings = ["Loop", "Controller", "Kc", "Kc (%/%)", "Ti", "Td", "Tf", "Setpoint weight"],
            Rows =
            [
                .. from i in Enumerable.Range(0, sheet.Loops.Count)
                   from candidate in all
                   where candidate.Gains is not null
                   let loop = candidate.Gains!.Loops[i]
                   let unit = candidate.Gains!.TimeUnit
                   select (IReadOnlyList<string>)[
                       loop.Name,
                       candidate.Name,
                       $"{Figure.Of(loop.Kc)} {loop.KcUnit}".TrimEnd(),
                       Figure.Of(loop.KcOfRanges, 3),
                       Time(loop.Ti, unit),
                       Time(loop.Td, unit),
                       Time(loop.Tf, unit),
                       Figure.Of(loop.SetpointWeight)],
            ],
            Notes = sheet.Notes,
        };
    }

    private static Section Figures(PlantSettings plant, Candidate[] all)
    {
        static string Margin(double margin) => double.IsFinite(margin) ? Figure.Of(margin, 3) : "no limit";
        return new Section("On the model")
        {
            Headings = ["Loop", "Controller", "Gain margin", "Phase margin (deg)", "Noise in its actuator"],
            Rows =
            [
                .. from i in Enumerable.Range(0, plant.Size)
                   from candidate in all
                   let summary = candidate.Summary!
                   select (IReadOnlyList<string>)[
                       plant.Measurements[i].Name,
                       candidate.Name,
                       summary.Stable ? Margin(summary.Margins[i].Gain) : "unstable",
                       summary.Stable ? Margin(summary.Margins[i].Phase) : "-",
                       candidate.Noise is { } noise ? $"{Figure.Of(noise[i], 2)} {plant.Actuators[i].Unit}".TrimEnd() : "-"],
            ],
            Notes = [.. all[^1].Notes.Prepend(all[^1].Verdict).OfType<string>()],
        };
    }
}

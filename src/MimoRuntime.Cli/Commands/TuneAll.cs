using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Simulation;
using MimoRuntime.Station;
using MimoRuntime.Tuning;
using MimoRuntime.Tuning.Strategies;

namespace MimoRuntime.Cli;

/// <summary>Runs and prints <c>mimo tune --all</c>.</summary>
/// <param name="terminal">Where to print.</param>
/// <param name="settings">The configuration.</param>
/// <param name="simulator">What a rehearsal simulates; null for the live plant.</param>
/// <param name="folders">For each part of a session that is wanted (controller, model, report), the folder to write it to.</param>
internal sealed class TuneAll(
    Terminal terminal, RuntimeSettings settings, SimulatorOptions? simulator, IReadOnlyDictionary<string, string> folders)
{
    /// <exception cref="JobFailedException">Some plant was not tuned.</exception>
    public async Task RunAsync(TuningRequest request, bool json, CancellationToken cancel)
    {
        // A rehearsal changes nothing, so it always closes each plant for the next.
        request = request with { Apply = request.Apply || simulator is not null };
        var actor = simulator is null ? RunningPlant.Actor : Rehearsal.Actor;
        var commissioning = new Commissioning(settings, request, actor) { Told = terminal.Error.WriteLine };
        folders.Values.ToList().ForEach(Examples.CreateFolder);
        OutputFiles.Require(folders.Keys.SelectMany(part => commissioning.Order.Select(plant => PathOf(plant, part))), [settings.FilePath]);
        using IRuntime runtime = simulator is null ? RuntimeClient.Connect(settings) : VirtualPlant.Start(settings, simulator);
        terminal.Error.WriteLine($"From the inside out: {string.Join(", ", commissioning.Order)}.");
        var outcomes = await commissioning.RunAsync(
            runtime,
            async (plant, own) =>
            {
                terminal.Error.WriteLine($"Tuning {plant.Name}.");
                var printer = new TuningPrinter(terminal, settings, live: simulator is null);
                var state = runtime is VirtualRuntime rehearsed
                    ? await Task.Run(() => Rehearse(rehearsed, plant, own, printer, cancel), CancellationToken.None)
                    : await LiveAsync(plant, own, printer, cancel);
                if (!json && state.Result is { } result)
                {
                    printer.Text(plant.Name, result);
                    terminal.Out.WriteLine();
                }

                return state;
            },
            cancel);
        Print(outcomes, json);
    }

    private string PathOf(string plant, string part) => Path.Combine(
        folders[part], part switch { "controller" => $"{plant}-controller.yaml", "model" => $"{plant}-model.yaml", _ => $"{plant}.html" });

    private async Task<TuningState> LiveAsync(PlantSettings plant, TuningRequest request, TuningPrinter printer, CancellationToken cancel)
    {
        using var remote = new RemoteTuning(settings, plant.Name);
        var state = await remote.RunAsync(request, printer.Progress, cancel);
        foreach (var part in folders.Keys.Where(_ => state.Result is not null))
        {
            TextFile.Write(PathOf(plant.Name, part), await remote.FetchAsync(state, part));
        }

        return state;
    }

    private TuningState Rehearse(
        VirtualRuntime runtime, PlantSettings plant, TuningRequest request, TuningPrinter printer, CancellationToken cancel)
    {
        var session = Rehearsal.RunOn(runtime, settings, plant, simulator!, request, printer.Progress, cancel);
        foreach (var part in folders.Keys.Where(part => session.Result is not null || part == "report"))
        {
            var text =
                part switch { "controller" => session.ControllerText(), "model" => session.ModelText(), _ => TuningReport.Html(session) };
            TextFile.Write(PathOf(plant.Name, part), text);
        }

        return session.State;
    }

    private void Print(OrderedDictionary<string, PlantOutcome> outcomes, bool json)
    {
        if (json)
        {
            terminal.Json(new { Plants = outcomes });
        }
        else
        {
            terminal.Table(
                ["Plant", "Outcome", "Left with"],
                [.. outcomes.Select(plant => new[] { plant.Key, RuntimeJson.Spell(plant.Value.Outcome), plant.Value.Condition })]);
        }

        if (simulator is not null)
        {
            terminal.Error.WriteLine("This was a rehearsal; no plant was touched.");
        }

        foreach (var (plant, outcome) in outcomes.Where(plant => plant.Value.Outcome == Outcome.Tuned))
        {
            terminal.Error.WriteLine(
                $"{plant} is unchanged. To put its controller to work: {settings.CommandLine("sessions", $"--apply {outcome.Session}")}");
        }

        var failures =
            outcomes.Where(plant => plant.Value.Failure is not null).Select(plant => $"{plant.Key}: {plant.Value.Failure}").ToList();
        if (failures.Count > 0)
        {
            throw new JobFailedException(string.Join(Environment.NewLine, ["Not every plant was tuned.", .. failures]));
        }
    }
}

using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Station;
using MimoRuntime.Tuning;

namespace MimoRuntime.Cli;

internal sealed class TuneCommand : ICommandDefinition
{
    private readonly Argument<string> config = Terminal.ConfigArgument();
    private readonly Argument<string?> plantName =
        new("PLANT") { Description = "Needed if there are several.", Arity = ArgumentArity.ZeroOrOne };
    private readonly TuneOptions options = new();
    private readonly Option<string> controllerFile = new("--out") { Description = "Write the controller here.", HelpName = "FILE" };
    private readonly Option<string> modelFile = new("--out-model") { Description = "Write the identified model here.", HelpName = "FILE" };
    private readonly Option<string> reportFile = new("--report") { Description = "Write an HTML report here.", HelpName = "FILE" };
    private readonly Option<bool> all = new("--all")
    {
        Description = "Every plant, from the inside out. --out, --out-model and --report then name folders.",
    };

    private readonly Option<bool> abort = new("--abort") { Description = "End the session that is running, whoever started it." };
    private readonly Option<bool> json = Terminal.JsonOption();

    public IReadOnlyList<string> Examples =>
    [
        "mimo tune config/wood-berry.yaml --rehearse config/models/wood-berry.yaml --noise 0.02 --report rehearsal.html",
        "mimo tune plant.yaml column --method tracking --gain-margin 3 --apply",
        "mimo tune plant.yaml --all --apply",
    ];

    public Command Define(Terminal terminal)
    {
        var command = new Command("tune", "Test a running plant, and find a model and a controller. Nothing changes without --apply.")
        {
            config, plantName,
        };
        foreach (var option in options.All.Concat([controllerFile, modelFile, reportFile, all, abort, json]))
        {
            command.Add(option);
        }

        command.SetAction((parsed, cancel) => RunAsync(parsed, terminal, cancel));
        return command;
    }

    private static PlantSettings PlantOf(RuntimeSettings settings, string? name) =>
        name is not null ? settings.PlantNamed(name)
        : settings.Plants is [var only] ? only
        : throw new BadInputException(
            $"Name the plant to tune: {settings.PlantNames()}. Or give --all.");

    private async Task RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        var path = parsed.GetRequiredValue(config);
        var settings = options.Rehearses(parsed) ? ConfigurationFile.Read(path) : RunningConfiguration.Read(path, terminal);
        if (parsed.GetValue(all))
        {
            await AllAsync(parsed, terminal, settings, cancel);
            return;
        }

        var plant = PlantOf(settings, parsed.GetValue(plantName));
        if (parsed.GetValue(abort))
        {
            await AbortAsync(parsed, terminal, settings, plant);
            return;
        }

        var (request, simulator) = (options.Request(parsed), options.Simulator(parsed));
        request.Check();
        TestedPlant.Of(plant, settings.Scan, request);
        OutputFiles.Require(
            new[] { controllerFile, modelFile, reportFile }.Select(parsed.GetValue), [settings.FilePath, .. options.Files(parsed)]);

        var printer = new TuningPrinter(terminal, settings, live: simulator is null);
        var state = simulator is null
            ? await LiveAsync(parsed, settings, plant, request, printer, cancel)
            : await Task.Run(() => Rehearse(parsed, settings, plant, simulator, request, printer, cancel), CancellationToken.None);
        printer.Result(state, parsed.GetValue(json));
    }

    private Task AllAsync(ParseResult parsed, Terminal terminal, RuntimeSettings settings, CancellationToken cancel)
    {
        if (parsed.GetValue(plantName) is not null || parsed.GetValue(abort))
        {
            throw new BadInputException("--all takes no PLANT and no --abort. To end its run, abort the plant that is being tuned.");
        }

        var folders = new (string Part, Option<string> Option)[]
            { ("controller", controllerFile), ("model", modelFile), ("report", reportFile) }
            .Where(output => parsed.GetValue(output.Option) is not null)
            .ToDictionary(output => output.Part, output => parsed.GetRequiredValue(output.Option));
        return new TuneAll(terminal, settings, options.Simulator(parsed), folders)
            .RunAsync(options.Request(parsed), parsed.GetValue(json), cancel);
    }

    private async Task AbortAsync(ParseResult parsed, Terminal terminal, RuntimeSettings settings, PlantSettings plant)
    {
        if (TuneOptions.FirstGiven(parsed, [.. options.All, controllerFile, modelFile, reportFile]) is { } flag)
        {
            throw new BadInputException($"--abort only ends a session, and has no use for {flag}.");
        }

        using var remote = new RemoteTuning(settings, plant.Name);
        var state = await remote.AbortAsync();
        if (parsed.GetValue(json))
        {
            terminal.Json(state);
            return;
        }

        await terminal.Out.WriteLineAsync(state.State == SessionState.Done
            ? $"The session {state.Id} had just finished."
            : $"The session {state.Id} has ended, and {plant.Name} is back in its earlier modes.");
    }

    private async Task<TuningState> LiveAsync(
        ParseResult parsed, RuntimeSettings settings, PlantSettings plant, TuningRequest request, TuningPrinter printer,
        CancellationToken cancel)
    {
        using var remote = new RemoteTuning(settings, plant.Name);
        var state = await remote.RunAsync(request, printer.Progress, cancel);
        foreach (var (option, part) in new[] { (controllerFile, "controller"), (modelFile, "model"), (reportFile, "report") })
        {
            try
            {
                if (parsed.GetValue(option) is { } path)
                {
                    TextFile.Write(path, await remote.FetchAsync(state, part));
                }
            }
            catch (JobFailedException) when (state.Result is null)
            {
                // A session that failed has at most a report, and its own failure is the one to tell.
            }
        }

        return state;
    }

    private TuningState Rehearse(
        ParseResult parsed,
        RuntimeSettings settings,
        PlantSettings plant,
        SimulatorOptions simulator,
        TuningRequest request,
        TuningPrinter printer,
        CancellationToken cancel)
    {
        var session = Rehearsal.Run(settings, plant, simulator, request, printer.Progress, cancel);
        if (session.Result is not null)
        {
            Write(controllerFile, session.ControllerText);
            Write(modelFile, session.ModelText);
        }

        Write(reportFile, () => TuningReport.Html(session));
        return session.State;

        void Write(Option<string> option, Func<string> text)
        {
            if (parsed.GetValue(option) is { } path)
            {
                TextFile.Write(path, text());
            }
        }
    }
}

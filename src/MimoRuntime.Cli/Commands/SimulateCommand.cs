using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Simulation;
using MimoRuntime.Station;
using MimoRuntime.Tuning;

namespace MimoRuntime.Cli;

internal sealed class SimulateCommand : ICommandDefinition
{
    private readonly Argument<string> modelFile = new("MODEL") { Description = "The model file." };
    private readonly Argument<string> controllerFile = new("CONTROLLER") { Description = "The controller file." };

    private readonly Option<string[]> steps =
        Flag<string[]>("--step", "NAME=SIZE@TIME", "A setpoint step or, with an input's name, a load. By default, each setpoint in turn.");

    private readonly Option<string[]> loads = Flag<string[]>("--load", "INPUT=SIZE@TIME", "A load that is added to an actuator.");
    private readonly Option<string> until = Flag<string>("--until", "TIME", "The end, in the model's time unit unless it has its own.");
    private readonly Option<string> scan = Flag<string>("--scan", "DURATION", "The scan, like 1s. By default, too fine to matter.");
    private readonly Option<string> truth = Flag<string>("--truth", "FILE", "The true plant: a model, equation or FMU file.");

    private readonly Option<string[]> nominals =
        Flag<string[]>(
            "--nominal", "INPUT=VALUE", "Where an input of an equation file or an FMU starts. By default, where the file rests.");

    private readonly Option<double> noise = Flag<double>("--noise", "SD", "The standard deviation of the noise on every measurement.");
    private readonly Option<int?> seed = Flag<int?>("--seed", "N", "The same seed gives the same noise.");
    private readonly Option<string[]> limits = Flag<string[]>("--limit", "INPUT=LOW,HIGH", "An actuator's limits, as deviations.");
    private readonly Option<string[]> rates = Flag<string[]>("--rate", "INPUT=RATE", "An actuator's greatest speed, like steam=0.1/min.");
    private readonly Option<string> csv = Flag<string>("--csv", "FILE", "Write the response as CSV.");
    private readonly Option<string> report = Flag<string>("--report", "FILE.html", "Write the response as a page with plots.");
    private readonly Option<bool> json = Terminal.JsonOption();

    public IReadOnlyList<string> Examples =>
    [
        "mimo simulate config/models/wood-berry.yaml config/controllers/wood-berry.yaml --step xD=1@0 --step xB=1@80 --until 160",
        "mimo simulate model.yaml controller.yaml --load steam=0.1@0 --limit steam=-0.2,0.2 --scan 1s --noise 0.01 --report load.html",
    ];

    public Command Define(Terminal terminal)
    {
        var command = new Command("simulate", "Simulate a controller on a model, with limits and anti-windup as on the plant.")
        {
            modelFile, controllerFile, steps, loads, until, scan, truth, nominals, noise, seed, limits, rates, csv, report, json,
        };
        command.SetAction((parsed, cancel) => Task.Run(() => Run(parsed, terminal, cancel), cancel));
        return command;
    }

    private static Option<T> Flag<T>(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static Dictionary<string, T> ByInput<T>(ParseResult parsed, Option<string[]> option, Func<string, T> parse)
    {
        var values = new Dictionary<string, T>();
        foreach (var text in parsed.GetValue(option) ?? [])
        {
            var (name, value) = text.Split('=', 2) is [var input, var rest]
                ? (input, rest)
                : throw new BadInputException($"{option.Name}: {Spelling.Quote(text)} names no input. Write {option.HelpName}.");
            values[name] = FlagValue.Read(option, () => parse(value));
        }

        return values;
    }

    private static Interval Limit(string text) =>
        text.Split([",", ":", ".."], StringSplitOptions.None).Select(Numbers.Parse).ToArray() is [<= 0 and var low, >= 0 and var high]
        && low < high
            ? new Interval(low, high)
            : throw new BadInputException($"{Spelling.Quote(text)} is not LOW,HIGH around zero. Limits are deviations, like -0.2,0.3.");

    private static double Rate(string text) => Durations.ParseRate(text) is > 0 and var rate
        ? rate
        : throw new BadInputException($"{Spelling.Quote(text)} would stop the actuator. Give a rate above 0.");

    private static StepChange Load(string text, PlantModel model) => StepChange.Parse(text, model) is { IsLoad: true } load
        ? load
        : throw new BadInputException($"--load: {Spelling.Quote(text)} names an output. Name an input: {string.Join(", ", model.Inputs)}.");

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        var request = Request(parsed);
        var (csvFile, reportFile) = (parsed.GetValue(csv), parsed.GetValue(report));
        OutputFiles.Require([csvFile, reportFile], parsed.GetValue(modelFile), parsed.GetValue(controllerFile), parsed.GetValue(truth));
        var response = ClosedLoopSimulation.Run(request, cancel);
        var told = new SimulationReport(request, response);
        if (csvFile is not null)
        {
            TextFile.Write(csvFile, response.ToCsv());
        }

        if (reportFile is not null)
        {
            TextFile.Write(reportFile, told.ToHtml());
        }

        if (parsed.GetValue(json))
        {
            terminal.Json(new Summary(ControllerSummary.Of(response.Plant, request.Controller, response.Analysis, response.Iae), response));
            return;
        }

        terminal.Out.WriteLine(told.Conditions);
        terminal.Table(SimulationReport.Headings, told.Rows);
        terminal.Out.WriteLine(told.Verdict);
    }

    private SimulationRequest Request(ParseResult parsed)
    {
        var model = ModelFile.Read(parsed.GetRequiredValue(modelFile));
        var controller = ControllerFile.Read(parsed.GetRequiredValue(controllerFile));
        StepChange[] changes =
        [
            .. (parsed.GetValue(steps) ?? []).Select(text => StepChange.Parse(text, model)),
            .. (parsed.GetValue(loads) ?? []).Select(text => Load(text, model)),
        ];
        var unit = model.TimeUnit;
        double? end = parsed.GetValue(until) is { } time ? unit.Count(FlagValue.Read(until, () => Durations.Parse(time, unit))) : null;
        return new SimulationRequest(model, controller, StepScenario.Of(model, changes, end))
        {
            Truth = TruthOf(parsed),
            Scan = parsed.GetValue(scan) is { } period ? FlagValue.Read(scan, () => Durations.Parse(period)) : null,
            Noise = parsed.GetValue(noise),
            Seed = parsed.GetValue(seed) ?? 1,
            Limits = ByInput(parsed, limits, Limit),
            Rates = ByInput(parsed, rates, Rate),
        };
    }

    // The loop runs in deviations, so a truth in absolute units needs to be told where zero is.
    private Truth? TruthOf(ParseResult parsed)
    {
        var found = parsed.GetValue(truth) is { } file ? Truth.Read(file) : null;
        var given = ByInput(parsed, nominals, text => (double?)Numbers.Parse(text));
        if (found is not NamedTruth named)
        {
            return given.Count == 0
                ? found
                : throw new BadInputException("--nominal needs an equation file or an FMU as --truth. Remove it.");
        }

        var inputs = named.Inputs.Select(input => input.Name).ToList();
        return given.Keys.Except(inputs).FirstOrDefault() is { } unknown
            ? throw new BadInputException(
                $"--nominal: {found.File} has no input {Spelling.Quote(unknown)}. {Spelling.Suggest(unknown, inputs)}")
            : named with { Origin = named.RestingInputs(inputs.ConvertAll(given.GetValueOrDefault)) };
    }

    private sealed record Summary : ControllerSummary
    {
        public Summary(ControllerSummary shared, SimulatedResponse response)
            : base(shared) => (ScanPeriod, Responses) = (response.Plant.TimeUnit.Count(response.Scan), response.Loops);

        public double ScanPeriod { get; }

        public IReadOnlyList<LoopOutcome> Responses { get; }
    }
}

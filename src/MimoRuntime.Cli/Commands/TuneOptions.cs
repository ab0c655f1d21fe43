using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Tuning;

namespace MimoRuntime.Cli;

/// <summary>The flags of <c>mimo tune</c> that say what to ask for, and what a rehearsal simulates.</summary>
internal sealed class TuneOptions
{
    private readonly Option<string> method = new("--method")
    {
        Description = "quick: one short test on all loops. tracking: relay tests that measure the margins, and take far longer.",
        DefaultValueFactory = _ => new TuningRequest().Method,
    };

    private readonly Option<string> gainMargin =
        new("--gain-margin") { Description = "The least gain margin, as a ratio; by default 2.5." };
    private readonly Option<string> phaseMargin =
        new("--phase-margin") { Description = "The least phase margin, in degrees; by default 60." };
    private readonly Option<string> peakSensitivity = new("--peak-sensitivity")
    {
        Description = "In place of the two margins: the most that a loop may amplify a disturbance; 1.6 is usual. Rejects loads faster.",
        HelpName = "MS",
    };

    private readonly Option<bool> approach = new("--approach")
    {
        Description = "For a cold plant: start outside the limits, and use the actuators' whole ranges to reach the setpoints.",
    };

    private readonly Option<string[]> averaging = new("--averaging")
    {
        Description =
            "Let this level use the room between its limits, to keep its flow smooth. LOAD is the largest change of flow to ride out.",
        HelpName = "NAME[=LOAD]",
    };

    private readonly Option<string> design =
        new("--design") { Description = "With quick: a method of \"mimo design\" to use on the model." };
    private readonly Option<bool> perChannel = new("--per-channel") { Description = "Tune each loop at its own speed." };
    private readonly Option<string[]> limits =
        new("--limits") { Description = "Tighter limits for this test.", HelpName = "NAME=LOW:HIGH" };
    private readonly Option<string[]> testSteps =
        new("--test-step") { Description = "A smaller step for this test.", HelpName = "NAME=SIZE" };
    private readonly Option<string> maxTime =
        new("--max-time") { Description = "End the test after this much plant time at the latest, as 3h.", HelpName = "TIME" };
    private readonly Option<bool> apply = new("--apply") { Description = "Put the result to work, in auto and on probation." };
    private readonly Option<string> rehearse =
        new("--rehearse") { Description = "Touch no plant: try the test on this model, equation or FMU file.", HelpName = "MODEL" };
    private readonly Option<string> noise =
        new("--noise") { Description = "In a rehearsal: the noise's standard deviation.", HelpName = "SD" };
    private readonly Option<int?> seed = new("--seed") { Description = "In a rehearsal: the noise's seed.", HelpName = "N" };
    private readonly Option<string> scenario = new("--scenario") { Description = "In a rehearsal: loads and faults.", HelpName = "FILE" };

    public IEnumerable<Option> All =>
    [
        method, gainMargin, phaseMargin, peakSensitivity, averaging, design, perChannel, approach, limits, testSteps, maxTime, apply,
        rehearse, noise, seed, scenario,
    ];

    /// <summary>The name of the first of these flags that the user gave, if any.</summary>
    public static string? FirstGiven(ParseResult parsed, params IEnumerable<Option> options) =>
        options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false })?.Name;

    public bool Rehearses(ParseResult parsed) => parsed.GetValue(rehearse) is not null;

    /// <summary>The files that a rehearsal reads.</summary>
    public string?[] Files(ParseResult parsed) => [parsed.GetValue(rehearse), parsed.GetValue(scenario)];

    public TuningRequest Request(ParseResult parsed) => new()
    {
        Method = parsed.GetRequiredValue(method),
        GainMargin = Number(gainMargin, parsed.GetValue(gainMargin)),
        PhaseMargin = Number(phaseMargin, parsed.GetValue(phaseMargin)),
        PeakSensitivity = Number(peakSensitivity, parsed.GetValue(peakSensitivity)),
        Averaging = (parsed.GetValue(averaging) ?? []).Select(text => text.Split('=', 2)).DistinctBy(parts => parts[0].Trim())
            .ToDictionary(parts => parts[0].Trim(), parts => Number(averaging, parts.ElementAtOrDefault(1))),
        Approach = parsed.GetValue(approach),
        Design = parsed.GetValue(design),
        PerChannel = parsed.GetValue(perChannel),
        Limits = ByName(parsed, limits, 2, values => new Interval(values[0], values[1])),
        TestSteps = ByName(parsed, testSteps, 1, values => values[0]),
        MaxSeconds = parsed.GetValue(maxTime) is { } time ? FlagValue.Read(maxTime, () => Durations.Parse(time)).TotalSeconds : null,
        Apply = parsed.GetValue(apply),
    };

    /// <summary>Null for a live session.</summary>
    public SimulatorOptions? Simulator(ParseResult parsed)
    {
        if (parsed.GetValue(rehearse) is not { } model)
        {
            return FirstGiven(parsed, noise, seed, scenario) is { } flag
                ? throw new BadInputException($"{flag} belongs to a rehearsal. Add --rehearse MODEL, or give it to \"mimo hil\".")
                : null;
        }

        var deviation = Number(noise, parsed.GetValue(noise));
        return new SimulatorOptions
        {
            Truth = Truth.Read(model),
            Noise = deviation < 0 ? throw new BadInputException("--noise is a standard deviation, and cannot be negative.") : deviation,
            Seed = parsed.GetValue(seed),
            Scenario = parsed.GetValue(scenario) is { } path ? ScenarioFile.Read(path) : null,
        };
    }

    private static double? Number(Option option, string? text) => text is null ? null : Design.DesignFlags.Number(option.Name[2..], text);

    private static Dictionary<string, T> ByName<T>(ParseResult parsed, Option<string[]> option, int count, Func<double[], T> build)
    {
        var values = new Dictionary<string, T>();
        foreach (var text in parsed.GetValue(option) ?? [])
        {
            if (text.Split('=') is not [var name, var numbers] || numbers.Split(':').Length != count)
            {
                throw new BadInputException($"{option.Name}: \"{text}\" is not {option.HelpName}.");
            }

            values[name.Trim()] = build([.. numbers.Split(':').Select(number => Number(option, number)!.Value)]);
        }

        return values;
    }
}

using System.Text.Json.Serialization;
using MimoRuntime.Design;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning;

/// <summary>How a controller does on the identified model, with each measurement counted in shares of its limits.</summary>
internal sealed record Performance(bool Stable, double Gamma, double Iae, IReadOnlyList<MarginSummary> Margins)
{
    public static Performance Of(ScaledResponse response) => new(
        response.Analysis.Stable,
        response.Analysis.Gamma,
        response.Steps?.Iae ?? double.NaN,
        [.. response.Analysis.Margins.Select(margins => new MarginSummary(margins.Gain, margins.Phase))]);
}

/// <summary>A session's result, as <c>mimo tune --json</c> prints it.</summary>
internal sealed record TuningSummary : ControllerSummary
{
    public TuningSummary(ControllerSummary controller)
        : base(controller)
    {
    }

    [JsonConstructor]
    public TuningSummary(
        string timeUnit,
        string[][] model,
        IReadOnlyList<OrderedDictionary<string, double>>? loops,
        string[][] controller,
        bool stable,
        double gamma,
        double iae,
        IReadOnlyList<MarginSummary> margins)
        : base(timeUnit, model, loops, controller, stable, gamma, iae, margins)
    {
    }

    /// <summary>The plant time that the test took.</summary>
    public double Duration { get; init; }

    public IReadOnlyList<string> Inputs { get; init; } = [];

    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>Per output, the free-run error of the model over the test.</summary>
    public IReadOnlyList<double> Rms { get; init; } = [];

    /// <summary>Per output, the standard deviation of its noise.</summary>
    public IReadOnlyList<double> Noise { get; init; } = [];

    public IReadOnlyList<ModelParameter> Parameters { get; init; } = [];

    public IReadOnlyList<TuningFigure> Figures { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Per output, the input filter that the model holds.</summary>
    public IReadOnlyList<double>? FilterSeconds { get; init; }

    /// <summary>The new controller, to set beside <see cref="Old"/>. The summary's own γ and IAE are in engineering units.</summary>
    public Performance? New { get; init; }

    /// <summary>The controller that the plant had before, if any.</summary>
    public Performance? Old { get; init; }

    /// <summary>Sets the new controller beside the old, both on the identified model.</summary>
    public static TuningSummary Of(TuningResult result, ScaledResponse tuned, ScaledResponse? old, TestedPlant plant, TimeSpan duration)
    {
        return new TuningSummary(Of(result.Model, result.Controller, plant.Scan))
        {
            Duration = result.Model.TimeUnit.Count(duration),
            Inputs = result.Model.Inputs,
            Outputs = result.Model.Outputs,
            Rms = result.Rms,
            Noise = result.Noise,
            Parameters = result.Parameters,
            Figures = result.Figures,
            Notes = result.Notes,
            FilterSeconds = [.. plant.Measurements.Select(measurement => measurement.Filter.TotalSeconds)],
            New = Performance.Of(tuned),
            Old = old is null ? null : Performance.Of(old),
        };
    }

    /// <summary>The result as text, for the terminal and the report alike.</summary>
    public IEnumerable<(string Title, string[] Headings, string[][] Rows)> Tables()
    {
        yield return ("Model", ["Measurement", "Actuator", $"Parameters ± standard deviation (times in {TimeUnit})"], [.. Parameters
            .GroupBy(p => (p.Output, p.Input))
            .Select(element => new[]
            {
                element.Key.Output,
                element.Key.Input,
                string.Join(", ", element.Select(p => $"{p.Name} {Figure.Of(p.Value)} ± {Figure.Of(p.Deviation, 2)}")),
            })]);
        yield return ("Loops", ["Loop", "Controller", "Noise", "Model error (rms)"], [.. Outputs.Select((name, i) => new[]
        {
            name,
            Loops is null ? "two degrees of freedom" : string.Join(", ", Loops[i].Select(gain => $"{gain.Key} {Figure.Of(gain.Value)}")),
            i < Noise.Count ? Figure.Of(Noise[i], 2) : "-",
            Figure.Of(Rms[i], 2),
        })]);

        Performance[] both = [New ?? new(Stable, Gamma, Iae, Margins), .. Old is null ? [] : new[] { Old }];
        string[] Row(string name, Func<Performance, double> figure) =>
            [name, .. both.Select(p => p.Stable ? Figure.Of(figure(p), 3) : "unstable")];
        yield return ("Performance", Old is null ? ["On the model", "New"] : ["On the model", "New", "Old"],
        [
            .. Outputs.SelectMany((name, i) =>
                new[] { Row($"{name} gain margin", p => p.Margins[i].Gain), Row(
                    $"{name} phase margin (degrees)", p => p.Margins[i].Phase) }),
            Row("gamma", p => p.Gamma),
            Row("IAE of setpoint steps", p => p.Iae),
        ]);
        if (Figures.Count > 0)
        {
            yield return ("Measured", ["Figure", "Value"], [.. Figures.Select(figure => new[]
            {
                figure.Name, Figure.Of(figure.Value) + figure.TimePower switch { 1 => $" {TimeUnit}", -1 => $" /{TimeUnit}", _ => "" },
            })]);
        }
    }
}

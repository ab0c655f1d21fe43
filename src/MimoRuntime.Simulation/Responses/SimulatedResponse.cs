using System.Text;
using MimoRuntime.Design;
using MimoRuntime.Models;

namespace MimoRuntime.Simulation;

/// <param name="Time">In the model's unit.</param>
/// <param name="Setpoints">One per loop.</param>
/// <param name="Outputs">The plant's true outputs, without noise.</param>
/// <param name="Actuators">What is applied from this scan on.</param>
internal sealed record ResponseSample(double Time, double[] Setpoints, double[] Outputs, double[] Actuators);

/// <param name="Iae">∫|setpoint − true output| dt.</param>
/// <param name="FinalError">Setpoint less true output, at the end.</param>
/// <param name="Lowest">The actuator's lowest value.</param>
/// <param name="Highest">The actuator's highest value.</param>
internal sealed record LoopOutcome(double Iae, double FinalError, double Lowest, double Highest);

/// <param name="Plant">The true plant, linear, in the model's names and time unit.</param>
/// <param name="Scan">The scan that was used.</param>
/// <param name="Analysis">The exact check of the controller on <paramref name="Plant"/>.</param>
/// <param name="Loops">From every scan.</param>
/// <param name="Samples">Every scan, or evenly spaced ones of a long run.</param>
/// <param name="Diverged">Whether the run was cut short because a signal left all bounds.</param>
internal sealed record SimulatedResponse(
    PlantModel Plant,
    TimeSpan Scan,
    ClosedLoopAnalysis Analysis,
    IReadOnlyList<LoopOutcome> Loops,
    IReadOnlyList<ResponseSample> Samples,
    bool Diverged)
{
    public double Iae => Diverged ? double.PositiveInfinity : Loops.Sum(loop => loop.Iae);

    /// <summary>The columns are the time, the outputs, the actuators, then the setpoints.</summary>
    public string ToCsv()
    {
        string[] names = ["time", .. Plant.Outputs, .. Plant.Inputs, .. Plant.Outputs.Select(name => name + ".setpoint")];
        var text = new StringBuilder().AppendJoin(',', names.Select(Quoted)).Append('\n');
        foreach (var sample in Samples)
        {
            var values = sample.Outputs.Concat(sample.Actuators).Concat(sample.Setpoints);
            text.Append($"{sample.Time:G12},").AppendJoin(',', values).Append('\n');
        }

        return text.ToString();
    }

    private static string Quoted(string name) => name.IndexOfAny([',', '"', '\n']) < 0 ? name : $"\"{name.Replace("\"", "\"\"")}\"";
}

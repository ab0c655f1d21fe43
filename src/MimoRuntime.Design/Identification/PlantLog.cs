using MimoRuntime.Models;

namespace MimoRuntime.Design.Identification;

/// <summary>One logged variable, in engineering units.</summary>
/// <param name="Name">The name that it gets in the model.</param>
/// <param name="Values">One per time of the log; NaN where the value is missing or bad.</param>
public sealed record LoggedSignal(string Name, IReadOnlyList<double> Values);

/// <summary>What a plant was given and what it did. An input holds its value from its time to the next.</summary>
/// <param name="TimeUnit">The unit of <paramref name="Times"/>, and of the model fitted to the log.</param>
/// <param name="Times">Rising; they may be uneven and have gaps.</param>
/// <param name="Inputs">The actuators.</param>
/// <param name="Outputs">The measurements.</param>
public sealed record PlantLog(
    TimeUnit TimeUnit, IReadOnlyList<double> Times, IReadOnlyList<LoggedSignal> Inputs, IReadOnlyList<LoggedSignal> Outputs)
{
    private const int FewestSamples = 20;

    /// <summary>Throws unless a fit can work on the log.</summary>
    internal void Check()
    {
        if (Inputs.Count is 0 or > Limits.PlantSize || Outputs.Count is 0 or > Limits.PlantSize)
        {
            throw new BadInputException($"A fit takes 1 to {Limits.PlantSize} inputs, and 1 to {Limits.PlantSize} outputs.");
        }

        if (Inputs.Concat(Outputs).FirstOrDefault(signal => signal.Values.Count != Times.Count) is { } uneven)
        {
            throw new BadInputException($"\"{uneven.Name}\" has {uneven.Values.Count} values for {Times.Count} times.");
        }

        for (var k = 0; k < Times.Count; k++)
        {
            if (!double.IsFinite(Times[k]) || k > 0 && Times[k] <= Times[k - 1])
            {
                throw new BadInputException($"The times of a log must rise, and that of sample {k + 1} does not.");
            }
        }

        if (Outputs.FirstOrDefault(output => output.Values.Count(double.IsFinite) < FewestSamples) is { } sparse)
        {
            throw new BadInputException(
                $"\"{sparse.Name}\" has {sparse.Values.Count(double.IsFinite)} usable values, and a fit needs at least {FewestSamples}.");
        }
    }
}

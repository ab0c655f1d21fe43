using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>A plant in absolute engineering units.</summary>
internal interface IAbsoluteProcess
{
    /// <summary>Beyond any physical quantity, and still within a float32 tag.</summary>
    const double BlownUp = 1e30;

    /// <summary>The outputs now.</summary>
    ReadOnlySpan<double> Outputs { get; }

    /// <summary>Holds the inputs for one step.</summary>
    void Advance(ReadOnlySpan<double> inputs);

    /// <inheritdoc cref="IProcess.SetParameter"/>
    bool SetParameter(string name, double? value);

    /// <inheritdoc cref="IProcess.Stop"/>
    void Stop()
    {
    }
}

/// <summary>A truth in absolute engineering units, which binds by name to tags of any plant.</summary>
internal abstract record NamedTruth : Truth
{
    public abstract IReadOnlyList<PlacedName> Inputs { get; }

    public abstract IReadOnlyList<PlacedName> Outputs { get; }

    /// <summary>
    /// For a loop that is simulated in deviations and has no configuration: the value of each input at which its actuator reads zero.
    /// The outputs then count from where they start. Null where the tags are in the truth's own units.
    /// </summary>
    public IReadOnlyList<double>? Origin { get; init; }

    public sealed override TagBinding Bind(TagList tags, PlantSettings? plant)
    {
        int[] Places(IReadOnlyList<WiredTag> among, IReadOnlyList<PlacedName> names, string verb)
        {
            int[] places = [.. names.Select(name => TagList.Find(among, name, plant?.Name, verb))];
            var again = Enumerable.Range(0, places.Length).FirstOrDefault(k => Array.IndexOf(places, places[k]) < k, -1);
            return again < 0
                ? places
                : throw new BadInputException($"{names[again].Place}{among[places[again]].Name} is named twice. Remove one.");
        }

        return new TagBinding(tags, plant, Places(tags.Written, Inputs, "writes"), Places(tags.Read, Outputs, "reads"));
    }

    public sealed override IProcess Start(TagBinding binding, TimeSpan step)
    {
        var nominals = NominalsOf(binding);
        var process = StartAt(nominals, step);
        return new InDeviations(process, nominals, Origin is null ? binding.Setpoints() : process.Outputs.ToArray());
    }

    /// <summary>The process at time zero, with inputs and outputs in the file's order.</summary>
    public abstract IAbsoluteProcess StartAt(double[] inputs, TimeSpan step);

    /// <summary>The inputs at its operating point, from the file alone.</summary>
    /// <param name="given">Those that the user has fixed; null for the others.</param>
    public abstract double[] RestingInputs(IReadOnlyList<double?> given);

    public double[] NominalsOf(TagBinding binding) => Origin is null ? binding.Nominals() : [.. Origin];

    /// <summary>For each actuator of the plant, which input it is (−1 for none), and for each measurement, which output.</summary>
    public (int[] Inputs, int[] Outputs) PlacesOf(PlantSettings plant, TagBinding binding)
    {
        int Input(string name)
        {
            var tag = TagList.SlotOf(binding.Tags.Written, name);
            var input = Array.IndexOf(binding.Written, tag);
            return tag < 0 || (input < 0 && binding.Tags.Linkages.Any(linkage => linkage.Tag.Slot == tag))
                ? throw new BadInputException(
                    $"{name} is not an input of {File}, so its effect is unknown. \"mimo tune --rehearse\" can find its model.")
                : input;
        }

        int Output(string name) => Array.IndexOf(binding.Read, TagList.SlotOf(binding.Tags.Read, name)) is >= 0 and var output
            ? output
            : throw new BadInputException($"{File}: no output gives {name}. Add it under \"outputs\".");
        return (
            [.. plant.Actuators.Select(actuator => Input(Linkage.NameOf(plant.Name, actuator)))],
            [.. plant.Measurements.Select(measurement => Output($"{plant.Name}.{measurement.Name}"))]);
    }

    private sealed class InDeviations(IAbsoluteProcess process, double[] nominals, double[] setpoints) : IProcess
    {
        private readonly double[] absolute = new double[nominals.Length];

        public void Observe(Span<double> outputs)
        {
            for (var i = 0; i < setpoints.Length; i++)
            {
                outputs[i] = process.Outputs[i] - setpoints[i];
            }
        }

        public void Advance(ReadOnlySpan<double> inputs, Span<double> outputs)
        {
            for (var j = 0; j < nominals.Length; j++)
            {
                absolute[j] = nominals[j] + inputs[j];
            }

            process.Advance(absolute);
            Observe(outputs);
        }

        public bool SetParameter(string name, double? value) => process.SetParameter(name, value);

        public void Stop() => process.Stop();
    }
}

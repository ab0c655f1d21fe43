using MimoRuntime.Configuration;
using MimoRuntime.Configuration.Yaml;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>What a simulated plant really does, whatever its controller believes.</summary>
internal abstract record Truth
{
    /// <summary>The model itself or, of a nonlinear plant, its linearisation at the operating point.</summary>
    public abstract PlantModel Linear { get; }

    /// <summary>The file that it came from, for messages.</summary>
    public string? File { get; init; }

    public static implicit operator Truth(PlantModel model) => new LinearTruth(model);

    /// <summary>Reads a model file or a quadruple-tank file.</summary>
    public static Truth Read(string path)
    {
        var text = TextFile.Read(path);
        Truth truth = YamlReader.Parse(text, path).Has(QuadrupleTankFile.Key)
            ? QuadrupleTankFile.Format.Parse(text, path)
            : ModelFile.Format.Parse(text, path);
        return truth with { File = path };
    }

    /// <summary><see cref="Linear"/> in the order of the plant's measurements and actuators, and under their names.</summary>
    public PlantModel MatchedTo(PlantSettings plant)
    {
        try
        {
            return Linear.MatchedTo(plant);
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{File ?? plant.Name}: {error.Message}", error);
        }
    }

    /// <summary>The process at rest, with inputs and outputs in the plant's order.</summary>
    public abstract IProcess Start(PlantSettings plant, TimeSpan step);
}

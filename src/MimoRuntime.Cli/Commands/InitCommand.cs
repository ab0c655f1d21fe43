using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

internal sealed class InitCommand : ICommandDefinition
{
    private const string SchemaFile = "configuration.schema.json";

    public IReadOnlyList<string> Examples => ["mimo init", "mimo init boiler.yaml --loops 3 --plant boiler --device 192.168.1.20:502"];

    public Command Define(Terminal terminal)
    {
        var config = new Argument<string>("CONFIG") { Description = "The file to write.", DefaultValueFactory = _ => "plant.yaml" };
        var loops = new Option<int>("--loops")
        {
            HelpName = "N",
            Description = "The number of loops, 1 to 8.",
            DefaultValueFactory = _ => 2,
        };
        var plant = new Option<string>("--plant")
        {
            HelpName = "NAME",
            Description = "The plant's name.",
            DefaultValueFactory = _ => "plant",
        };
        var device = new Option<string>("--device")
        {
            HelpName = "HOST:PORT",
            Description = "Where the I/O listens.",
            DefaultValueFactory = _ => "127.0.0.1:5020",
        };
        var command = new Command("init", "Write a commented configuration to start from.") { config, loops, plant, device };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(config);
            var text = StartingConfiguration.Write(
                parsed.GetValue(loops), parsed.GetRequiredValue(plant), parsed.GetRequiredValue(device), SchemaFile);
            if (Path.Exists(path) || path.Length == 0)
            {
                throw new BadInputException($"\"{path}\" is taken, and is left as it is. Name a file that does not exist yet.");
            }

            var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            Cli.Examples.CreateFolder(folder);
            TextFile.Write(path, text);
            TextFile.Write(Path.Combine(folder, SchemaFile), ConfigurationFile.Format.JsonSchema());
            terminal.Out.WriteLine($"Wrote {path}, and {SchemaFile} for your editor.");
            terminal.Out.WriteLine($"Enter your ranges and addresses, then run \"mimo check {path} --probe\".");
        });
        return command;
    }
}

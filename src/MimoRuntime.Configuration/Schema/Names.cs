using MimoRuntime.Configuration.Yaml;

namespace MimoRuntime.Configuration.Schema;

/// <summary>
/// The rule for names of devices, plants, measurements and actuators. They end up in commands, URLs, topics and file names.
/// </summary>
internal static class Names
{
    public const int MaxLength = 64;

    public const string Pattern = @"^[^\s.:/\\=@#+,-][^\s.:/\\=@#+,]*$";

    public static bool IsValid(string name) =>
        name.Length is > 0 and <= MaxLength && name[0] != '-' && name.All(c => char.IsLetterOrDigit(c) || c is '_' or '-');

    public static IReadOnlyList<Node> Checked(IReadOnlyList<Node> entries)
    {
        foreach (var entry in entries)
        {
            entry.Require(
                IsValid(entry.Key),
                $"{Spelling.Quote(entry.Key)} cannot be a name, since commands address values as plant.name. "
                + $"Use up to {MaxLength} letters, digits, _ and -, with no - in front.");
        }

        return entries;
    }
}

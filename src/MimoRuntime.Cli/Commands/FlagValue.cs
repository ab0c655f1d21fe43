using System.CommandLine;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

internal static class FlagValue
{
    /// <summary>Puts the flag's name before a complaint about its value.</summary>
    public static T Read<T>(Option flag, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{flag.Name}: {error.Message}", error);
        }
    }
}

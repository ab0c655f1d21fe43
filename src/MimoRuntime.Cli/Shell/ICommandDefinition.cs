using System.CommandLine;

namespace MimoRuntime.Cli;

/// <summary>
/// One <c>mimo</c> command. Every class that implements this is found and added; it needs a constructor with no parameters.
/// </summary>
internal interface ICommandDefinition
{
    /// <summary>A whole command line or more, shown under <c>--help</c>.</summary>
    IReadOnlyList<string> Examples { get; }

    /// <summary>Declares the command and its action. The action may throw the two exceptions that stand for exit status 1 and 2.</summary>
    Command Define(Terminal terminal);
}

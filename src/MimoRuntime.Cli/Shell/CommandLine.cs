using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using MimoRuntime.Models;

namespace MimoRuntime.Cli;

/// <summary>Parses the arguments, runs the command, and turns every failure into one message and an exit status.</summary>
internal static class CommandLine
{
    public const int Done = 0, Failed = 1, BadInput = 2;

    public static IReadOnlyList<ICommandDefinition> Definitions() => [.. typeof(CommandLine).Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICommandDefinition)))
        .Select(type => (ICommandDefinition)Activator.CreateInstance(type)!)];

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancel = default)
    {
        try
        {
            // "--step xD=1@0" is no response file.
            var parsed = Root(terminal, args)
                .Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is ParseErrorAction)
            {
                var name = parsed.CommandResult.Command is RootCommand ? "" : parsed.CommandResult.Command.Name + " ";
                var unknown = parsed.UnmatchedTokens.Count > 0 ? $"\"{parsed.UnmatchedTokens[0]}\" is not known here." : null;
                throw new BadInputException($"{unknown ?? parsed.Errors[0].Message} See \"mimo {name}--help\".");
            }

            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,

                    // The runtime takes as long to stop as its devices need for their safe values.
                    ProcessTerminationTimeout = args is ["run", ..] ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(30),
                },
                cancel).ConfigureAwait(false);
        }
        catch (Exception error) when (StatusOf(error) is { } status)
        {
            await terminal.Error.WriteLineAsync(error is OperationCanceledException ? "Stopped." : error.Message).ConfigureAwait(false);
            return status;
        }
    }

    private static int? StatusOf(Exception error) => error switch
    {
        BadInputException or UnauthorizedAccessException or FileNotFoundException or DirectoryNotFoundException => BadInput,
        JobFailedException or IOException or OperationCanceledException => Failed,
        _ => null,
    };

    /// <summary>
    /// Only the command that is named, if its class is named after it. Defining all of them costs start-up time and memory.
    /// </summary>
    private static IReadOnlyList<ICommandDefinition> DefinitionsFor(string[] args) =>
        args is [var name, ..] && name.All(char.IsAsciiLetterLower)
        && typeof(CommandLine).Assembly.GetType($"{typeof(CommandLine).Namespace}.{name}Command", throwOnError: false, ignoreCase: true)
            is { } type
        && type.IsAssignableTo(typeof(ICommandDefinition))
            ? [(ICommandDefinition)Activator.CreateInstance(type)!]
            : Definitions();

    private static RootCommand Root(Terminal terminal, string[] args)
    {
        var root = new RootCommand("A soft PLC for processes whose loops interact and have dead time.");
        var examples = new Dictionary<Command, IReadOnlyList<string>> { [root] = ["mimo demo", "mimo init", "mimo tune --help"] };
        foreach (var (command, definition) in DefinitionsFor(args).Select(d => (Command: d.Define(terminal), d))
            .OrderBy(pair => pair.Command.Name))
        {
            root.Subcommands.Add(command);
            examples[command] = definition.Examples;
        }

        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!, examples);
        return root;
    }

    private sealed class HelpWithExamples(HelpAction help, Dictionary<Command, IReadOnlyList<string>> examples)
        : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var status = help.Invoke(parseResult);
            var command = parseResult.CommandResult.Command;
            var lines = examples.GetValueOrDefault(command) ?? examples[(Command)command.Parents.First()];
            parseResult.InvocationConfiguration.Output.WriteLine(
                $"Example:{string.Concat(lines.Select(line => $"{Environment.NewLine}  {line}"))}");
            return status;
        }
    }
}

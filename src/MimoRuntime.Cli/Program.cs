using MimoRuntime.Cli;

return await CommandLine.RunAsync(args, new Terminal(Console.Out, Console.Error, Console.In)).ConfigureAwait(false);

using MimoRuntime.Cli;
using MimoRuntime.Engine;

if (args is ["run", ..])
{
    EngineHost.Prepare();
}

var terminal = new Terminal(Console.Out, new LenientWriter(Console.Error), Console.In);
return await CommandLine.RunAsync(args, terminal).ConfigureAwait(false);

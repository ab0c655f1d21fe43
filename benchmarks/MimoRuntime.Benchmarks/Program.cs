using MimoRuntime.Benchmarks;

return BenchmarkRunner.Run(args, Console.Out, Console.Error);

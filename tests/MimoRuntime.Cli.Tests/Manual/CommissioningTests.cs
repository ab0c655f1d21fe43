namespace MimoRuntime.Cli.Tests;

public sealed class CommissioningTests : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly Stack<MimoProcess> terminals = [];

    public void Dispose()
    {
        terminals.ToList().ForEach(terminal => terminal.Dispose());
        scratch.Dispose();
    }

    [Fact]
    public void The_pages_commands_take_the_quadruple_tank_from_init_to_tuned_auto()
    {
        foreach (var line in ManualPage.Commands("commissioning"))
        {
            Type(ManualPage.Arguments(line, scratch));
        }

        Eventually.True(() => IsInAutoAt("y1", 5.5) && IsInAutoAt("y2", 5), "both levels reached their setpoints in auto");
        Assert.Contains("<svg", File.ReadAllText(scratch.PathOf("tuning.html")));
    }

    private void Type(string[] words)
    {
        if (words[0] is "hil" or "run")
        {
            terminals.Push(new MimoProcess(words));
            terminals.Peek().WaitFor(words[0] == "hil" ? "Serving" : "Running");
            return;
        }

        var run = Mimo.Run(words);
        Assert.True(run.Status == 0, $"mimo {string.Join(' ', words)}\n{run.Error}");

        // The only departures from the page: free ports, and a timeout that a loaded test machine can keep.
        if (words[0] == "init")
        {
            File.WriteAllText(words[1], File.ReadAllText(words[1])
                .Replace(":5020", $":{Loopback.FreePort()}").Replace(":8080", $":{Loopback.FreePort()}").Replace("500 ms", "30 s"));
        }
    }

    private bool IsInAutoAt(string name, double level)
    {
        var loop = Mimo.Run("status", scratch.PathOf("plant.yaml"), "--json").Json
            .GetProperty("plants").GetProperty("tank").GetProperty("measurements").GetProperty(name);
        return loop.GetProperty("mode").GetString() == "auto" && Math.Abs(loop.GetProperty("value").GetDouble() - level) < 0.02;
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Simulation;
using MimoRuntime.Station;
using MimoRuntime.Station.Access;

namespace MimoRuntime.Cli.Tests;

/// <summary>The files that one release read and wrote. Opening may migrate them, so each test gets a copy.</summary>
internal sealed class StoredSite : IDisposable
{
    public StoredSite(string release)
    {
        var samples = Path.Combine(AllSamples, release);
        foreach (var file in Directory.GetFiles(samples, "*", SearchOption.AllDirectories))
        {
            File.WriteAllBytes(Folder.Write(Path.GetRelativePath(samples, file), ""), File.ReadAllBytes(file));
        }
    }

    public static string AllSamples { get; } = Repository.PathOf("tests/MimoRuntime.Cli.Tests/Compatibility/Samples");

    public ScratchFolder Folder { get; } = new();

    public string Config => PathOf("plant.yaml");

    public string PathOf(string name) => Folder.PathOf(name);

    /// <summary>The plants after a warm start from the data folder, before their first scan.</summary>
    public VirtualRuntime WarmStart(SimulatorOptions simulator = null, TimeProvider clock = null)
    {
        var runtime = VirtualPlant.Start(ConfigurationFile.Read(Config), simulator);
        using var retained = new RetainedState(runtime.Core.Cycle, speed: 1, clock ?? TimeProvider.System);
        var start = retained.Restore((_, _, _) => throw new InvalidOperationException("Nothing has changed that calls for a check."));
        Assert.StartsWith("Warm start", start);
        return runtime;
    }

    /// <summary>The stored samples, by column.</summary>
    public Dictionary<string, string[]> History()
    {
        var rows = Mimo.Run("export", Config).Out.TrimEnd().Split('\n').Select(line => line.TrimEnd().Split(',')).ToList();
        return rows[0].Index().ToDictionary(column => column.Item, column => rows.Skip(1).Select(row => row[column.Index]).ToArray());
    }

    /// <summary>Each sample's run tuned one plant and added one user.</summary>
    public void AssertSessionAndUser()
    {
        var session = Assert.Single(Mimo.Run("sessions", Config, "--json").Json.GetProperty("sessions").EnumerateArray());
        using var users = new UserStore(PathOf("data"), TimeProvider.System);

        Assert.Equal(("quick", "done"), (session.GetProperty("method").GetString(), session.GetProperty("state").GetString()));
        Assert.Equal(Role.Operator, users.CheckPassword("shift", "only a sample").Role);
    }

    public void Dispose() => Folder.Dispose();
}

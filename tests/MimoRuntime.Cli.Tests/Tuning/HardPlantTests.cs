using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Hil;

namespace MimoRuntime.Cli.Tests;

public class HardPlantTests
{
    /// <summary>A sped-up plant runs on while the tuner computes. The tanks answer in a minute, so they need a low speed.</summary>
    [Theory]
    [InlineData("quadruple-tank", "simulator", "0.005", "200")]
    [InlineData("quadruple-tank-nmp", "simulator", "0.005", "200")]
    [InlineData("shell", "models", "0.002", "20000")]
    public void A_plant_with_no_model_is_tuned_over_Modbus(string name, string truthFolder, string noise, string speed)
    {
        using var folder = new ScratchFolder();
        var truth = Repository.PathOf($"config/{truthFolder}/{name}.yaml");
        var lines = File.ReadLines(Repository.PathOf($"config/{name}.yaml"))
            .Where(line => !line.Contains("model:") && !line.Contains("web:"));
        var config = folder.Write(
            "plant.yaml", string.Join('\n', lines).Replace(":5020", $":{Loopback.FreePort()}").Replace("200 ms", "30 s"));
        using var simulator =
            new MimoProcess(MimoProcess.QuickStart, "hil", config, "--truth", truth, "--noise", noise, "--speed", speed)
                .WaitFor("Serving");
        using var engine = new MimoProcess(MimoProcess.QuickStart, "run", config, "--speed", speed).WaitFor("Running");

        var tuned = Mimo.Run("tune", config, "--out", folder.PathOf("controller.yaml"));

        Assert.True(tuned.Status == 0, tuned.Error);
        var settings = ConfigurationFile.Read(config);
        var controller = ControllerFile.Read(folder.PathOf("controller.yaml"));
        var real = ClosedLoop.Analyze(Truth.Read(truth).MatchedTo(settings.Plants[0]), controller, settings.Scan);
        Assert.True(real.Stable);
        Assert.All(real.Margins, loop => Assert.True(loop.Gain >= 0.9 * 2.5 && loop.Phase >= 55, $"{loop}"));
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Simulation;

namespace MimoRuntime.Cli.Tests;

public sealed class VirtualPlantTests : IDisposable
{
    private readonly VirtualRuntime runtime =
        VirtualPlant.Start(ConfigurationFile.Read(Repository.PathOf("config/wood-berry.yaml")), new SimulatorOptions { Noise = 0.001 });

    public void Dispose() => runtime.Dispose();

    [Fact]
    public void An_outage_loses_the_device_and_holds_the_loops_until_it_ends()
    {
        runtime.Scan();
        runtime.Simulator().Inject(new ScenarioEvent(default, Effect.Vanish, "rack") { For = TimeSpan.FromSeconds(10) });

        Assert.Equal((DeviceFault.NoReply, ActualMode.Hold), After(5));
        Assert.Equal((DeviceFault.None, ActualMode.Auto), After(10));
    }

    [Fact]
    public void A_scan_with_its_simulated_plant_allocates_nothing()
    {
        After(10);
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var scans = 0; scans < 500; scans++)
        {
            runtime.Scan();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private (DeviceFault, ActualMode) After(int seconds)
    {
        runtime.Wait(TimeSpan.FromSeconds(seconds), default);
        var status = runtime.Status();
        return (status.Devices["rack"].Fault, status.Plants["column"].Measurements["xD"].Mode);
    }
}

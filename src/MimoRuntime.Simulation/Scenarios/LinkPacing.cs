using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;

namespace MimoRuntime.Simulation;

/// <summary>
/// Timeouts and reconnects take real time, while the virtual clock races. So as long as a device is silent and could come back, each scan
/// is given the real time in which that would be settled.
/// </summary>
internal sealed class LinkPacing(RuntimeSettings settings)
{
    private static readonly TimeSpan TimeToReconnect = TimeSpan.FromMilliseconds(20);

    private readonly long[] requests = new long[settings.Devices.Count];

    /// <summary>The real time to let pass after this scan.</summary>
    public TimeSpan PauseAfterScan(DeviceImage[] devices, Conditions[] links)
    {
        var pause = TimeSpan.Zero;
        foreach (var (d, device) in settings.Devices.Index())
        {
            var wasAsked = devices[d].Requests != requests[d];
            requests[d] = devices[d].Requests;
            var isLost = devices[d].Fault is not (DeviceFault.None or DeviceFault.Connecting);
            var isSilent = requests[d] > 0 && (!wasAsked || (isLost && devices[d].Fault != DeviceFault.Refused));
            var settled = device.Timeout + device.ConnectPause + TimeToReconnect;
            pause = isSilent && !(isLost && links[d].IsOutage) && settled > pause ? settled : pause;
        }

        return pause < settings.Scan ? pause : settings.Scan;
    }
}

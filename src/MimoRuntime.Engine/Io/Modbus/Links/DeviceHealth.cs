using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>Judges a device by its replies: it is lost after failures in three scans with no good reply between them.</summary>
internal sealed class DeviceHealth
{
    private readonly DeviceImage[] images;
    private readonly int number;
    private readonly ReadyPlants plants;
    private long struckInScan;
    private int strikes;

    public DeviceHealth(IoImage image, int number, ReadyPlants plants)
    {
        (images, this.number, this.plants) = (image.Devices, number, plants);
        Image.Fault = DeviceFault.Connecting;
    }

    public ref DeviceImage Image => ref images[number];

    public bool IsLost => Image.Fault is not (DeviceFault.None or DeviceFault.Connecting);

    /// <summary>The jobs whose tags share the device's fate.</summary>
    public List<TagJob> Jobs { get; } = [];

    public void Succeed()
    {
        if (IsLost)
        {
            foreach (var job in Jobs)
            {
                job.Regain();
            }
        }

        (strikes, struckInScan, Image.Fault) = (0, 0, DeviceFault.None);
    }

    public void Strike(ModbusStatus status)
    {
        if (struckInScan != plants.Scan)
        {
            (strikes, struckInScan) = (Math.Min(strikes + 1, TagJob.MostFailures), plants.Scan);
        }

        if (strikes == TagJob.MostFailures)
        {
            Lose(status);
        }
    }

    public void Lose(ModbusStatus status)
    {
        if (!IsLost)
        {
            foreach (var job in Jobs)
            {
                job.Lose();
            }
        }

        strikes = TagJob.MostFailures;
        Image.Fault = status switch
        {
            ModbusStatus.NoConnection => DeviceFault.NoConnection,
            ModbusStatus.NoReply => DeviceFault.NoReply,
            ModbusStatus.BadReply => DeviceFault.BadReply,
            _ => DeviceFault.Refused,
        };
    }
}

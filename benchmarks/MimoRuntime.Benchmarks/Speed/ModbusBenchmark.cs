using MathNet.Numerics.Statistics;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class ModbusBenchmark : IBenchmark
{
    private const int SlowDeviceUs = 5000;

    public string Name => "speed/modbus";

    public string Summary => "One scan's read and write beside libmodbus, and eight slow devices beside one.";

    public void Run(Report report)
    {
        var (rounds, scans) = report.Brief ? (3, 2000) : (15, 20_000);
        using var workshop = new Workshop();
        var (one, eight) = (workshop.Columns("1 s"), workshop.Columns("1 s", plants: 8, devices: 8));
        using (workshop.StartDevices())
        {
            var client = workshop.Compile("client");
            var times = Rounds.Alternate(
                rounds, () => MedianScanUs(one, scans), () => double.Parse(Child.Run(client, workshop.Port, scans)));
            report.Ratio("Read plus write of one device", times.Medians(us => us), "µs", "libmodbus", 1.1);
        }

        using (workshop.StartDevices(count: 8, SlowDeviceUs))
        {
            var times = Rounds.Alternate(rounds, () => MedianScanUs(eight, 30), () => MedianScanUs(one, 30));
            report.Ratio("Eight devices that take 5 ms per answer", times.Medians(us => us / 1000), "ms", "one device", 1.3);
        }
    }

    /// <summary>Whole scans back to back, so our figure includes the controller and the baseline's does not.</summary>
    private static double MedianScanUs(RuntimeSettings settings, int scans)
    {
        using var io = new ModbusFieldIo(settings, speed: 1);
        using var runtime = new VirtualRuntime(settings, io);
        var timesUs = new double[scans];
        for (var scan = 0; scan < scans; scan++)
        {
            var startNs = MonotonicClock.NowNs;
            runtime.Scan();
            timesUs[scan] = (MonotonicClock.NowNs - startNs) / 1000.0;
        }

        return io.Image.Devices.All(device => device.Requests >= 2 * scans)
            ? timesUs.Median()
            : throw new JobFailedException("Some scans did not read and write every device.");
    }
}

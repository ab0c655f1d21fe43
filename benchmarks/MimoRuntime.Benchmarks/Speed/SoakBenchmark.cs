using MimoRuntime.Engine;
using MimoRuntime.Modbus;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>In a group of its own, since it takes half an hour.</summary>
internal sealed class SoakBenchmark : IBenchmark
{
    private const double MostMegabytes = 80, FlatWithinMegabytes = 1;

    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(100);

    public string Name => "soak";

    public string Summary => "Collections and memory over 30 minutes: one engine with SCADA and history, and one with a busy serial line.";

    public void Run(Report report)
    {
        var (warmUp, duration) = report.Brief
            ? (TimeSpan.FromSeconds(20), TimeSpan.FromSeconds(40))
            : (TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(30));
        using var workshop = new Workshop();
        using var device = workshop.StartDevices();
        var settings = workshop.Columns("10 ms", served: true);
        using var engine = new LiveEngine(settings);
        using var serialBench = new SerialBench();
        using var serialEngine = new LiveEngine(serialBench.Configuration(withLine: true));
        using var scada = new ModbusClient("127.0.0.1", settings.ModbusServer!.Listen.Port, TimeSpan.FromSeconds(10));

        // The first status is long in the making, and is not steady running.
        _ = engine.Scan;
        var first = PollFor(warmUp, scada, engine)[^1];
        var megabytes = PollFor(duration, scada, engine);
        var (scan, minutes) = (engine.Scan, $"{duration.TotalMinutes:G2} min");
        report.Target($"Collections in {minutes}, with SCADA and history", $"{scan.Collections}", "", "0", scan.Collections == 0);
        report.Target(
            $"Engine memory with one plant, over {minutes}",
            $"{first:F1} MB, then {megabytes[^1]:F1} MB",
            "",
            $"{MostMegabytes} MB, flat",
            megabytes.Max() <= MostMegabytes && megabytes[^1] - first <= FlatWithinMegabytes);
        report.Line(
            $"The soak ran {scan.Count:N0} scans, with {scan.Overruns} overruns and {scan.AllocatedBytes} bytes allocated by the scan.");
        ReportSerialLine(report, serialEngine.Runtime.Status(), minutes);
    }

    private static void ReportSerialLine(Report report, RuntimeStatus status, string minutes)
    {
        var onLine = status.Devices.Where(device => device.Key != "d0").Select(device => device.Value).ToArray();
        var scan = status.Scan;
        report.Target($"Collections in {minutes} beside a busy serial line", $"{scan.Collections}", "", "0", scan.Collections == 0);
        report.Line(
            $"That run had {scan.Count:N0} scans, {scan.Overruns} overruns and {scan.AllocatedBytes} bytes allocated by the scan. "
            + $"The line carried {onLine.Sum(device => device.Requests):N0} requests, of which {onLine.Sum(device => device.Errors)} "
            + $"failed, and {status.Alarms.Count(alarm => alarm.Plant is not null)} plant alarms came.");
    }

    private static List<double> PollFor(TimeSpan duration, ModbusClient scada, LiveEngine engine)
    {
        var (megabytes, words) = (new List<double>(), new ushort[120]);
        for (var endMs = Environment.TickCount64 + duration.TotalMilliseconds; Environment.TickCount64 < endMs; Thread.Sleep(PollEvery))
        {
            if (scada.Read(1, ModbusTable.HoldingRegisters, 1100, words) is { IsDone: false } result)
            {
                throw new JobFailedException($"SCADA got {result}.");
            }

            megabytes.Add(engine.ResidentMegabytes);
        }

        return megabytes;
    }
}

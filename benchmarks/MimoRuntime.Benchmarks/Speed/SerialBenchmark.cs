using MimoRuntime.Engine;
using MimoRuntime.Modbus;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class SerialBenchmark : IBenchmark
{
    private const int Exchanges = 200;

    public string Name => "speed/serial";

    public string Summary => "A 1 ms plant on TCP beside a busy 9,600 baud line, and what a serial exchange allocates.";

    public void Run(Report report)
    {
        using var bench = new SerialBench();
        var format = new SerialFormat(9600, SerialParity.None, 2);
        var ours = BytesPerExchange(() => LinuxSerialPort.Open(bench.Port, format));
        var portable = BytesPerExchange(() => PortableSerialPort.Open(bench.Port, format));
        report.Target("Allocation for one serial exchange", $"{ours:F0} bytes", $"{portable:F0} bytes, System.IO.Ports", "0", ours < 1);

        var (rounds, each) = report.Brief ? (1, TimeSpan.FromSeconds(5)) : (5, TimeSpan.FromSeconds(10));
        var scans = Rounds.Alternate(rounds, () => Watch(bench, withLine: true, each), () => Watch(bench, withLine: false, each));
        const string What = "Lateness of a 1 ms plant on TCP beside a busy serial line";
        report.Ratio($"{What}, p50", scans.Medians(run => run.LatenessUs.P50), "µs", "without the line", 1.2);
        report.Ratio("The same, p99", scans.Medians(run => run.LatenessUs.P99), "µs", "without the line", 1.5);
    }

    private static ScanStatus Watch(SerialBench bench, bool withLine, TimeSpan time)
    {
        using var engine = new LiveEngine(bench.Configuration(withLine));
        Thread.Sleep(time);
        return engine.Scan;
    }

    /// <summary>On all threads, since System.IO.Ports works on one of its own. Our server in this process allocates nothing.</summary>
    private static double BytesPerExchange(Func<ITransport> open)
    {
        using var client = new ModbusClient(_ => open(), isRtu: true, TimeSpan.FromSeconds(5));
        var words = new ushort[2];
        var before = 0L;
        for (var exchange = -Exchanges / 10; exchange < Exchanges; exchange++)
        {
            before = exchange == 0 ? GC.GetTotalAllocatedBytes(precise: true) : before;
            if (client.Read(1, ModbusTable.InputRegisters, 0, words) is { IsDone: false } result)
            {
                throw new JobFailedException($"The serial exchange got {result}.");
            }
        }

        return (GC.GetTotalAllocatedBytes(precise: true) - before) / (double)Exchanges;
    }
}

using System.Diagnostics;
using System.Net;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Modbus;
using MimoRuntime.Models;

namespace MimoRuntime.Benchmarks.Speed;

internal sealed class StartUpBenchmark : IBenchmark
{
    private const string Baseline = "an empty .NET program";

    // "mimo set" waits for the scan that shows its effect, so a slow scan would be measured instead of the command.
    private const string Scan = "10 ms";

    // Long enough for the station to have started, so that it does not compete with the commands.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(4);

    public string Name => "speed/start-up";

    public string Summary => "How long the installed tool takes over a short command, and from a start to its first output after a kill.";

    public void Run(Report report)
    {
        report.Progress("Packing and installing the tool.");
        using var tool = new InstalledTool();
        using var workshop = new Workshop();
        var settings = workshop.Columns(Scan, served: true);
        var rack = new Rack(settings.Plants[0]);
        using var server = new ModbusServer(new IPEndPoint(IPAddress.Loopback, workshop.Port), rack);
        var rounds = report.Brief ? 3 : 15;
        void Measure(string what, Func<double> milliseconds, double most) => report.Ratio(
            what, Rounds.Alternate(rounds, milliseconds, () => TimeToEnd(tool.Empty)).Medians(time => time), "ms", Baseline, most);

        using (var engine = new Child(tool.Mimo, "run", settings.FilePath))
        {
            rack.AwaitWrite(engine);
            Thread.Sleep(Settling);
            var changes = 0;
            Measure("`mimo status`", () => TimeToEnd(tool.Mimo, "status", settings.FilePath), 6);
            Measure("`mimo set`", () => TimeToEnd(tool.Mimo, "set", settings.FilePath, "c0.xD", 96 + 0.01 * ++changes), 6);
            using var runtime = RuntimeClient.Connect(settings);
            var compiled = runtime.Status().Scan.CompiledMethods;
            report.Target("Methods compiled on the scan's thread", $"{compiled}", "", "0", compiled == 0);
        }

        Measure("From start to the first output after a kill", () => TimeToFirstOutput(tool.Mimo, settings, rack), 12);
    }

    private static double TimeToEnd(string program, params object[] arguments)
    {
        var started = Stopwatch.GetTimestamp();
        using var child = new Child(program, arguments);
        child.Output();
        return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
    }

    /// <summary>It ends with a kill of the engine and its station, for the next round.</summary>
    private static double TimeToFirstOutput(string mimo, RuntimeSettings settings, Rack rack)
    {
        rack.ForgetWrites();
        var started = Stopwatch.GetTimestamp();
        using var engine = new Child(mimo, "run", settings.FilePath);
        return Stopwatch.GetElapsedTime(started, rack.AwaitWrite(engine)).TotalMilliseconds;
    }

    /// <summary>The device of a plant that rests at its setpoints. It notes when it is first written.</summary>
    private sealed class Rack : IModbusHandler
    {
        private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

        private readonly ModbusMemory memory = new();
        private volatile TaskCompletionSource<long> firstWrite = new();

        public Rack(PlantSettings plant)
        {
            foreach (var (measurement, actuator) in plant.Measurements.Zip(plant.Actuators))
            {
                Put(ModbusTable.InputRegisters, measurement.Io!, measurement.Range, measurement.Setpoint);
                Put(ModbusTable.HoldingRegisters, actuator.Io!, actuator.Range, actuator.Nominal);
            }
        }

        public void ForgetWrites() => firstWrite = new TaskCompletionSource<long>();

        /// <summary>Returns the stopwatch's timestamp.</summary>
        public long AwaitWrite(Child engine) => firstWrite.Task.Wait(Patience)
            ? firstWrite.Task.Result
            : throw (engine.Process.HasExited ? engine.Failure() : new JobFailedException("The engine wrote no output."));

        public ExceptionCode Read(ModbusCaller caller, ModbusTable table, int address, Span<ushort> values)
        {
            memory.Get(table, address, values);
            return ExceptionCode.None;
        }

        public ExceptionCode Write(ModbusCaller caller, ModbusTable table, int address, ReadOnlySpan<ushort> values)
        {
            firstWrite.TrySetResult(Stopwatch.GetTimestamp());
            memory.Set(table, address, values);
            return ExceptionCode.None;
        }

        private void Put(ModbusTable table, TagSettings tag, Interval range, double value)
        {
            var words = new ushort[tag.Width];
            new TagCodec(tag, range).Encode(value, words);
            memory.Set(table, tag.Address, words);
        }
    }
}

using System.Reflection;
using MimoRuntime.Blocks;
using MimoRuntime.Configuration;
using MimoRuntime.Engine.Tests.Io;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Tests;

public class ScanCodeTests
{
    private static readonly IReadOnlyCollection<MethodBase> Reached = ScanCode.Find().Reached;

    [Theory]
    [InlineData(typeof(TagCodec), nameof(TagCodec.Decode), true)]
    [InlineData(typeof(MotorValve), nameof(MotorValve.Send), true)]
    [InlineData(typeof(ScanCycle), nameof(ScanCycle.TakeOver), true)]
    [InlineData(typeof(AlarmShelf), nameof(AlarmShelf.Shelve), true)]
    [InlineData(typeof(ControllerBlock), nameof(ControllerBlock.Build), false)]
    [InlineData(typeof(StatusWriter), nameof(StatusWriter.Write), false)]
    [InlineData(typeof(ModbusClient), nameof(ModbusClient.Read), false)]
    public void The_scan_reaches_code_through_overrides_commands_and_reloads_but_not_what_other_threads_run(
        Type type, string name, bool isReached) =>
        Assert.Equal(isReached, Reached.Any(method => method.DeclaringType == type && method.Name == name));

    [Fact]
    public void The_scan_reads_no_list_of_numbers_through_an_interface_since_the_code_behind_that_cannot_be_found_in_advance()
    {
        static bool HidesItsCode(MethodReference call) => call is { IsDispatched: true, Constraint: null }
            && call.Target.DeclaringType is { IsInterface: true } type && type.GenericTypeArguments.Any(argument => argument.IsValueType);

        var callers = Reached
            .Where(method => method.Module.Name.StartsWith("MimoRuntime", StringComparison.Ordinal) && !ScanCode.IsInitializer(method))
            .Where(method => method.GetMethodBody() is { } body && MethodReferences.In(method, body.GetILAsByteArray()).Any(HidesItsCode));

        Assert.Empty(callers.Select(method => $"{method.DeclaringType}.{method.Name}"));
    }

    [Fact]
    public void A_method_that_is_compiled_on_the_scans_thread_is_counted()
    {
        using var device = new FakeDevice();
        var settings = FieldRig.Settings([device.Settings()], FieldRig.Loop());
        using var io = new ModbusFieldIo(settings, speed: 10);
        var cycle = new ScanCycle(settings, io, spedUp: true);
        var mailbox = new Mailbox(TimeSpan.FromMinutes(1));
        var scan = new ScanThread(cycle, mailbox, speed: 10);
        scan.Start();
        try
        {
            Eventually.True(() => cycle.Statistics.Count > 2, "the scan ran");
            var before = cycle.Statistics.CompiledMethods;

            mailbox.Send(() => null);

            Eventually.True(() => cycle.Statistics.CompiledMethods > before, "the new lambda was counted");
        }
        finally
        {
            scan.Stop(TimeSpan.FromMinutes(1));
        }
    }
}

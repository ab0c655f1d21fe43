using MimoRuntime.Configuration;
using MimoRuntime.Modbus;
using static MimoRuntime.Engine.Tests.Io.FieldRig;

namespace MimoRuntime.Engine.Tests.Io;

public sealed class SafeOutputTests : IDisposable
{
    private const ushort Running = 40, Safe = 5;

    private readonly FakeDevice device = new();

    public SafeOutputTests() => device.Set(ModbusTable.InputRegisters, 0, [.. Enumerable.Repeat(Running, 10)]);

    public void Dispose() => device.Dispose();

    [Fact]
    public void A_stop_reads_nothing_and_writes_every_safe_value_however_slow_the_bus()
    {
        var slow = device.Settings() with { RequestPause = TimeSpan.FromMilliseconds(20) };
        using var rig = new FieldRig(slow, [.. Enumerable.Range(0, 4).Select(i => Loop(2 * i).WithSafe(Safe))]).Started(3);
        device.Forget();

        Assert.Empty(rig.Stop());

        Assert.Equal(
            [(true, 0, Safe), (true, 2, Safe), (true, 4, Safe), (true, 6, Safe)], device.Seen.Select(r => (r.IsWrite, r.Address, r.First)));
    }

    [Fact]
    public void A_stop_serves_the_living_units_first_and_names_the_outputs_of_a_dead_one_and_a_refused_one()
    {
        var dead = device.Settings("dead") with { UnitId = 2, Timeout = TimeSpan.FromMilliseconds(40) };
        PlantSettings[] plants = [Loop(0, "dead").WithSafe(Safe), Loop(2).WithSafe(Safe), Loop(4).WithSafe(Safe), Loop(6, "dead")];
        using var rig = new FieldRig(Settings([dead, device.Settings()], plants)).Started(0).Started(2);
        device.Fault = caller => new Misbehaviour(caller.UnitId == 2 ? ReplyFault.Ignore : ReplyFault.None);
        device.Refusal = request => request.Address == 2 ? ExceptionCode.IllegalDataValue : ExceptionCode.None;

        Assert.Equal(["p0.u", "p1.u"], rig.Stop(TimeSpan.FromSeconds(1)));

        Assert.Equal(Safe, device.Get(4));
        Assert.Equal(DeviceFault.None, rig.Device(1).Fault);
    }

    [Fact]
    public void A_stop_does_not_vouch_for_a_safe_value_on_a_unit_that_then_falls_silent_since_it_may_have_lost_its_power()
    {
        var settings = device.Settings() with { Timeout = TimeSpan.FromMilliseconds(100) };
        using var rig = new FieldRig(settings, Loop(0).WithSafe(Safe), Loop(2).WithSafe(Safe)).Started(1);
        device.Fault = _ => new Misbehaviour(device.Get(0) == Safe || device.Get(2) == Safe ? ReplyFault.Ignore : ReplyFault.None);

        Assert.Equal(["p0.u", "p1.u"], rig.Stop(TimeSpan.FromSeconds(1)));
    }

    [Fact]
    public void The_time_for_a_stop_grows_with_the_configuration()
    {
        var pause = TimeSpan.FromSeconds(10);
        var settings = device.Settings() with { RequestPause = pause, Timeout = TimeSpan.FromMilliseconds(100) };
        using var rig = new FieldRig(settings, [.. Enumerable.Range(0, 4).Select(i => Loop(2 * i))]);

        Assert.True(rig.Io.LongestStop > 4 * pause);
    }

    [Fact]
    public void A_safe_value_goes_ahead_of_queued_reads_and_does_not_wait_for_the_next_poll()
    {
        var seldom = device.Settings() with { Every = TimeSpan.FromHours(1), RequestPause = TimeSpan.FromMilliseconds(30) };
        using var rig = new FieldRig(seldom, [.. Enumerable.Range(0, 5).Select(i => Loop(2 * i).WithSafe(Safe))]);
        rig.Period = TimeSpan.FromMilliseconds(1);
        rig.OnCompute = plant => rig.Output(4) = rig.Output(4) with { Enabled = true, Value = Safe };

        rig.ScanUntil(() => rig.Output(4).Confirmed, "the safe value is confirmed");

        // Ten reads were queued before it.
        Assert.InRange(Array.FindIndex(device.Seen, request => request.IsWrite), 0, 1);
        Assert.Equal(Safe, device.Get(8));
    }

    [Theory]
    [InlineData(0x04)]
    [InlineData(0x55)]
    public void A_safe_value_is_written_though_the_start_up_write_and_the_read_back_are_refused(byte exception)
    {
        device.Set(ModbusTable.HoldingRegisters, 0, Running);
        device.Refusal = request => request is { IsWrite: true, Address: 0 } ? ExceptionCode.None : (ExceptionCode)exception;
        using var rig = new FieldRig(device.Settings() with { StartupWrites = [new(0x1100, 1)] }, Loop().WithSafe(Safe), Loop(1));
        rig.ScanUntil(() => rig.Device().Fault == DeviceFault.Refused, "the device is lost");
        Assert.False(rig.Output().Confirmed);

        rig.Output(0) = rig.Output(0) with { Enabled = true, Value = Safe };
        rig.Output(1) = rig.Output(1) with { Enabled = true, Value = 77 };
        rig.Scan(3);

        Assert.Equal((Safe, true, 0), (device.Get(0), rig.Output().Confirmed, device.Get(1)));
        Assert.Contains("start-up write to register 4352 (0x1100)", rig.Device().Trouble);
    }

    [Fact]
    public void A_safe_value_is_never_mixed_with_half_of_an_older_one()
    {
        device.Set(ModbusTable.InputRegisters, 0, 0x4220, 0x1234);
        var settings = device.Settings() with { WriteFunction = WriteFunction.Single, RequestPause = TimeSpan.FromMilliseconds(30) };
        using var rig = new FieldRig(settings, Loop(type: TagType.Float32).WithSafe(Safe)) { Period = TimeSpan.FromMilliseconds(1) };
        rig.ScanUntil(() => device.Get(0) == 0x4220, "the first half has arrived");

        Assert.Empty(rig.Stop());

        Assert.Equal([0x40A0, 0], [device.Get(0), device.Get(1)]);
    }

    [Fact]
    public void An_output_is_confirmed_only_for_the_value_that_the_device_has_acknowledged()
    {
        using var rig = new FieldRig(device.Settings(), Loop()).Started();
        Assert.True(rig.Output().Confirmed);

        device.Set(ModbusTable.InputRegisters, 0, 41);
        device.Refusal = request => request.IsWrite ? ExceptionCode.IllegalDataValue : ExceptionCode.None;
        rig.Scan();
        Assert.Equal((false, false), (rig.Output().Confirmed, rig.Output().Failed));

        rig.Scan(2);
        Assert.Equal("cannot be written: its device refuses the write with exception 03 (illegal data value).", rig.Output().Trouble);

        device.Refusal = _ => ExceptionCode.None;
        rig.Scan();
        Assert.Equal((true, false, null), (rig.Output().Confirmed, rig.Output().Failed, rig.Output().Trouble));
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Modbus;
using static MimoRuntime.Engine.Tests.Io.FieldRig;

namespace MimoRuntime.Engine.Tests.Io;

public sealed class SeveralDevicesTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(50);

    private readonly FakeDevice first = new(), second = new();

    public void Dispose()
    {
        first.Dispose();
        second.Dispose();
    }

    [Fact]
    public void Devices_are_asked_at_the_same_time()
    {
        using var rig = new FieldRig(Settings([first.Settings("a"), second.Settings("b")], Loop(0, "a"), Loop(0, "b"))).Started(0)
            .Started(1);
        using var bothAsked = new Barrier(2);
        var met = 0;
        first.Fault = second.Fault = _ =>
        {
            Interlocked.Add(ref met, bothAsked.SignalAndWait(Patience) ? 1 : 0);
            return default;
        };

        rig.Scan();

        Assert.Equal(4, met);
    }

    [Fact]
    public void A_plant_is_written_while_another_still_waits_for_its_device_even_if_their_outputs_are_neighbours()
    {
        var slowPlant = Loop(Tag(Table.Input, 0, device: "slow"), Tag(Table.Holding, 0));
        using var rig = new FieldRig(Settings([first.Settings(), second.Settings("slow")], slowPlant, Loop(1))).Started(0).Started(1);
        first.Set(ModbusTable.InputRegisters, 1, 42);
        var writtenFirst = false;
        second.Fault = _ =>
        {
            writtenFirst = SpinWait.SpinUntil(() => first.Get(1) == 42, Patience);
            return default;
        };

        rig.Scan();

        Assert.True(writtenFirst);
        Assert.Equal([1, 0], rig.Computed);
    }

    [Theory]
    [InlineData(0x0A)]
    [InlineData(0x0B)]
    [InlineData(0)]
    public void Units_behind_a_gateway_share_one_connection_and_a_dead_one_costs_the_others_no_reading(byte exception)
    {
        var dying = first.Settings("dying") with { UnitId = 2, Timeout = TimeSpan.FromMilliseconds(40) };
        first.Server.MaxConnections = 1;
        using var rig = new FieldRig(Settings([first.Settings(), dying], Loop(0), Loop(1, "dying"))).Started(0).Started(1);
        var dead = exception == 0 ? new Misbehaviour(ReplyFault.Ignore) : new Misbehaviour(Exception: (ExceptionCode)exception);
        first.Fault = caller => caller.UnitId == 2 ? dead : default;
        rig.OnCompute = plant => Assert.True(plant == 1 || rig.Reading(0) is { Fresh: true, Quality: Quality.Good });

        rig.ScanUntil(() => rig.Device(1).Fault == (exception == 0 ? DeviceFault.NoReply : DeviceFault.Refused), "the unit is lost");
        Assert.Equal(Quality.Bad, rig.Reading(1).Quality);

        first.Fault = _ => default;
        rig.ScanUntil(() => rig.Reading(1).Quality == Quality.Good, "the unit is back");
        Assert.Equal((DeviceFault.None, 0, 0), (rig.Device(0).Fault, rig.Device(0).Errors, rig.Device(0).Reconnects));
    }

    [Fact]
    public void A_scan_does_not_wait_for_a_unit_that_has_stopped_answering()
    {
        using var rig = new FieldRig(first.Settings(), Loop()).Started();
        var requests = 0;
        first.Fault = _ => ++requests == 1 ? new(Exception: ExceptionCode.GatewayTargetFailedToRespond) : new(ReplyFault.Ignore);

        rig.Scan(5);

        // Had a scan waited for the second request, that would have timed out and been counted.
        Assert.Equal(1, rig.Device().Errors);
    }
}

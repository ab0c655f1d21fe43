using MimoRuntime.Configuration;
using MimoRuntime.Modbus;
using static MimoRuntime.Engine.Tests.Io.FieldRig;

namespace MimoRuntime.Engine.Tests.Io;

public sealed class RequestLayoutTests : IDisposable
{
    private readonly FakeDevice device = new();

    public void Dispose() => device.Dispose();

    [Fact]
    public void A_scan_reads_computes_and_writes_and_writes_again_when_nothing_has_changed()
    {
        using var rig = new FieldRig(device.Settings(), Loop()).Started();
        device.Set(ModbusTable.InputRegisters, 0, 42);

        rig.Scan();
        Assert.Equal(42, device.Get(0));

        Assert.Equal(["4@0x1", "16@0x1"], OneScan(rig));
    }

    [Theory]
    [InlineData(0, "4@0x2 4@4x1 16@0x2 16@4x1")]
    [InlineData(1, "4@0x2 4@4x1 16@0x2 16@4x1")]
    [InlineData(2, "4@0x5 16@0x2 16@4x1")]
    public void Only_reads_span_a_gap_and_only_as_wide_a_one_as_allowed(int gap, string requests)
    {
        using var rig = new FieldRig(device.Settings() with { MaxGap = gap }, Loop(0), Loop(1), Loop(4)).Started();

        Assert.Equal(requests.Split(' '), OneScan(rig));
    }

    [Fact]
    public void A_size_limit_never_cuts_a_value_in_two()
    {
        PlantSettings[] plants = [.. Enumerable.Range(0, 3).Select(i => Loop(2 * i, type: TagType.Float32))];
        using var rig = new FieldRig(device.Settings() with { MaxRegisters = 5 }, plants).Started();

        Assert.Equal(["4@0x4", "4@4x2", "16@0x4", "16@4x2"], OneScan(rig));
    }

    [Fact]
    public void A_thousand_loops_travel_in_requests_of_the_protocols_greatest_size()
    {
        ushort[] words = [.. Enumerable.Range(0, 1000).Select(i => (ushort)(i % 101))];
        device.Set(ModbusTable.InputRegisters, 0, words);
        using var rig = new FieldRig(device.Settings(), [.. Enumerable.Range(0, 1000).Select(i => Loop(i))]).Started();

        Assert.Equal(1000 / 125 + 1000 / 123 + 1, OneScan(rig).Length);
        Assert.Equal(words, Enumerable.Range(0, 1000).Select(i => device.Get(i)));
    }

    [Fact]
    public void A_device_that_knows_only_single_writes_gets_both_halves_of_a_value_and_its_coils_that_way()
    {
        device.Set(ModbusTable.InputRegisters, 0, 0x429B, 0x077A);
        device.Set(ModbusTable.DiscreteInputs, 7, 1);
        using var rig = new FieldRig(
            device.Settings() with { WriteFunction = WriteFunction.Single },
            Loop(type: TagType.Float32),
            Loop(Tag(Table.Discrete, 7, TagType.Bit), Tag(Table.Coil, 9, TagType.Bit))).Started();

        Assert.Equal(["4@0x2", "2@7x1", "6@0x1", "6@1x1", "5@9x1"], OneScan(rig));
        Assert.Equal([0x429B, 0x077A, 1], [device.Get(0), device.Get(1), device.Get(9, ModbusTable.Coils)]);
    }

    [Fact]
    public void A_refused_address_spoils_no_other_tag_of_its_request()
    {
        device.Set(ModbusTable.InputRegisters, 0, 10, 11, 12, 13, 14);
        device.Refusal = request => Covers(request, request.IsWrite ? 3 : 1) ? ExceptionCode.IllegalDataAddress : ExceptionCode.None;
        using var rig = new FieldRig(device.Settings(), [.. Enumerable.Range(0, 5).Select(i => Loop(i))]).Started();

        Assert.Equal([10, 0, 12, 0, 14], Enumerable.Range(0, 5).Select(i => (int)device.Get(i)));
        rig.Scan(3);

        Assert.Equal([1], Enumerable.Range(0, 5).Where(i => rig.Reading(i).Quality == Quality.Bad));
        Assert.Equal([3], Enumerable.Range(0, 5).Where(i => rig.Output(i).Failed));
        Assert.Equal((DeviceFault.None, 2), (rig.Device().Fault, rig.Device().LastException));
    }

    [Fact]
    public void A_device_that_refuses_long_reads_is_read_in_shorter_ones()
    {
        device.Refusal = request => request.Quantity > 24 ? ExceptionCode.IllegalDataValue : ExceptionCode.None;
        using var rig = new FieldRig(device.Settings(), [.. Enumerable.Range(0, 40).Select(i => Loop(i))]).Started();

        Assert.Equal(["4@0x20", "4@20x20", "16@0x20", "16@20x20"], OneScan(rig));
    }

    [Fact]
    public void A_device_gets_its_pause_after_connecting_and_between_requests()
    {
        var beforeNs = MonotonicClock.NowNs;
        var settings =
            device.Settings() with { ConnectPause = TimeSpan.FromMilliseconds(80), RequestPause = TimeSpan.FromMilliseconds(20) };
        using var rig = new FieldRig(settings, Loop()).Started();
        rig.Scan();

        // Only least times are asserted, which a busy machine cannot break.
        var seen = device.Seen;
        Assert.True(seen[0].AtNs - beforeNs >= 80e6);
        Assert.All(seen.Zip(seen[1..]), pair => Assert.True(pair.Second.AtNs - pair.First.AtNs >= 20e6));
    }

    [Fact]
    public void The_heartbeat_changes_with_each_scan_and_only_then()
    {
        var settings = Settings([device.Settings()], Loop()) with { Heartbeat = Tag(Table.Coil, 5, TagType.Bit) };
        using var rig = new FieldRig(settings);
        Assert.Empty(device.Seen);
        rig.Started();
        device.Forget();

        rig.Scan(4);
        Assert.True(rig.Io.Flush(long.MaxValue));

        var beats = device.Seen.Where(request => request.Function == FunctionCode.WriteMultipleCoils).Select(request => request.First)
            .ToArray();
        Assert.Equal(4, beats.Length);
        Assert.All(beats.Zip(beats[1..]), pair => Assert.Equal(1, pair.First + pair.Second));
    }

    [Fact]
    public void A_sped_up_scan_begins_with_its_plant_time()
    {
        using var rig = new FieldRig(Settings([device.Settings()], Loop()), speed: 100).Started();
        device.Forget();

        rig.Io.Exchange(50_000, deadlineNs: 0, rig);

        // 50,000 scans of 100 ms are 5e9 µs, or 0x1_2A05_F200.
        Assert.Equal([65532, 0, 0], device.Seen.Select(request => request.Address));
        Assert.Equal([0, 1, 0x2A05, 0xF200], Enumerable.Range(65532, 4).Select(address => (int)device.Get(address)));
    }

    private static bool Covers(Seen request, int address) => request.Address <= address && address < request.Address + request.Quantity;

    /// <summary>One scan's requests as function@address x quantity.</summary>
    private string[] OneScan(FieldRig rig)
    {
        device.Forget();
        rig.Scan();
        return [.. device.Seen.Select(request => $"{(int)request.Function}@{request.Address}x{request.Quantity}")];
    }
}

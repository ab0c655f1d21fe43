using System.Text.Json;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

public class AnswerReaderTests
{
    [Fact]
    public void A_status_with_every_optional_part_reads_as_the_serializer_reads_it()
    {
        using var unit = new Unit(
            """
            signals:
              blend: { range: [0, 2], initial: 1.5 }
            plants:
              p:
                measurements: { y: { range: [0, 100], setpoint: 50, alarm-high: 60, alarm-high-high: 70, io: IN } }
                actuators: { u: { range: [0, 100], nominal: 40, io: OUT } }
                loads: { feed: { value: blend, nominal: 1 } }
                profiles: { warm: [{ soak: 1 min }] }
              q:
                measurements: { y: { range: [0, 100], setpoint: 50, limits: [10, 90], io: IN } }
                actuators: { u: { range: [0, 100], nominal: 30, test-step: 5, io: OUT } }
            """,
            process => process["p.y"] = 80,
            new Dictionary<string, Controller>());
        unit["q.y"] = 50;
        unit.Run(20);
        unit.Runtime.Execute(new ShelveAlarm("p.y:high", 600), "test");
        unit.Runtime.Execute(new BeginTest("q"), "test");
        unit.Runtime.Core.Cycle.Statistics.Lateness.Record(30_000);
        unit.Runtime.Core.Cycle.Statistics.CompiledMethods = 3;
        using var writer = new StatusWriter(unit.Runtime.Core);
        var written = writer.Write();

        var status = AnswerReader.Status(written);

        Assert.Equal(AsJson(JsonSerializer.Deserialize<RuntimeStatus>(written, RuntimeJson.Exact)), AsJson(status));
        Assert.All<object>([status.Plants["p"].Profile, status.Plants["q"].Test], Assert.NotNull);
        Assert.All<System.Collections.IEnumerable>(
            [status.Alarms, status.ShelvedAlarms, status.Signals, status.Devices, status.Plants["p"].Loads, status.Scan.LatenessHistogram],
            Assert.NotEmpty);
    }

    [Fact]
    public void Events_of_every_kind_come_back_as_they_were()
    {
        RuntimeEvent[] events = [.. Enum.GetValues<EventKind>().Select(
            (kind, number) => new RuntimeEvent(number, DateTimeOffset.UnixEpoch, kind, "p", null, "It is 5 °C.\n", "Zoë"))];

        Assert.Equal(events, AnswerReader.Events(JsonSerializer.SerializeToUtf8Bytes(events, RuntimeJson.Exact)));
    }

    [Fact]
    public void A_command_comes_back_as_it_was_whatever_its_texts_hold()
    {
        var request = new CommandRequest(new ShelveAlarm("p.y:high", 60, "two\nlines"), "an\nactor");

        Assert.Equal(request, CommandRequest.Decode(request.Encode()));
        Assert.Throws<JobFailedException>(() => CommandRequest.Decode("MimoRuntime.Engine.EventLog\n{}\nme"u8));
    }

    private static string AsJson(RuntimeStatus status) => JsonSerializer.Serialize(status, RuntimeJson.Exact);
}

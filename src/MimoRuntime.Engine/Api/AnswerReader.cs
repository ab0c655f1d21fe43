using System.Text.Json;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// Reads the engine's status and events. It is written by hand because the serializer would first compile some 500 methods, which takes
/// longer than all the rest of <c>mimo status</c>.
/// </summary>
internal static class AnswerReader
{
    /// <summary>The inverse of <see cref="StatusWriter"/>.</summary>
    public static RuntimeStatus Status(ReadOnlySpan<byte> written)
    {
        var status = Node.Parse(written);
        return new RuntimeStatus(
            Guid.Parse(status["run"].Text!),
            status["time"].Time,
            status["plantSeconds"].Number,
            status["speed"].Number,
            status["start"].Text!,
            Scan(status["scan"]),
            status["plants"].ByName(Plant),
            status["devices"].ByName(Device),
            status["alarms"].List(Alarm),
            status["nextEvent"].Whole)
        {
            Signals = status["signals"].ByName(Signal),
            NextSignalSample = status["nextSignalSample"].Whole,
            ShelvedAlarms = status["shelvedAlarms"].List(Shelved),
        };
    }

    /// <summary>As <see cref="RuntimeJson.Exact"/> writes them.</summary>
    public static IReadOnlyList<RuntimeEvent> Events(ReadOnlySpan<byte> written) => Node.Parse(written).List(Event);

    private static RuntimeEvent Event(Node happened) => new(
        happened["number"].Whole,
        happened["time"].Time,
        Enum.Parse<EventKind>(happened["kind"].Text!.Replace("-", ""), ignoreCase: true),
        happened["plant"].Text,
        happened["subject"].Text,
        happened["text"].Text!,
        happened["actor"].Text);

    private static ScanStatus Scan(Node scan) => new(
        scan["count"].Whole,
        scan["overruns"].Whole,
        scan["allocatedBytes"].Whole,
        Times(scan["latenessUs"]),
        Times(scan["durationUs"]),
        scan["latenessHistogram"].List(band => new HistogramBand(band["upToUs"].Number, band["count"].Whole)),
        scan["realTime"].IsTrue,
        (int)scan["collections"].Whole)
    {
        CompiledMethods = scan["compiledMethods"].Whole,
    };

    private static Percentiles Times(Node times) =>
        new(times["p50"].Number, times["p99"].Number, times["p999"].Number, times["max"].Number);

    private static PlantStatus Plant(Node plant) => new(
        plant["measurements"].ByName(Measurement),
        plant["actuators"].ByName(Actuator),
        plant["hasController"].IsTrue,
        plant["onProbation"].IsTrue,
        plant.Has("test") ? Test(plant["test"]) : null,
        plant["nextSample"].Whole)
    {
        Loads = plant["loads"].ByName(Signal),
        Profile = plant.Has("profile") ? Profile(plant["profile"]) : null,
    };

    private static MeasurementStatus Measurement(Node loop) => new(
        loop["value"].NumberOrNull,
        (Quality)loop["quality"].Whole,
        loop["ageSeconds"].Number,
        loop["setpoint"].Number,
        loop["workingSetpoint"].Number,
        (ActualMode)loop["mode"].Whole,
        (Mode)loop["targetMode"].Whole,
        (HoldReason)loop["reason"].Whole);

    private static ActuatorStatus Actuator(Node actuator) => new(
        actuator["value"].NumberOrNull,
        actuator["saturated"].IsTrue,
        actuator["failed"].IsTrue,
        actuator["overriddenBy"].Text,
        actuator["onWire"].NumberOrNull);

    private static SignalStatus Signal(Node signal) =>
        new(signal["value"].NumberOrNull, (Quality)signal["quality"].Whole, signal["ageSeconds"].Number, signal["written"].NumberOrNull);

    private static ProfileStatus Profile(Node profile) => new(
        profile["name"].Text!,
        (ProfileState)profile["state"].Whole,
        (int)profile["step"].Whole,
        (int)profile["steps"].Whole,
        profile["secondsInStep"].Number);

    private static TestStatus Test(Node test) => new(
        test["running"].IsTrue,
        test["failure"].Text,
        test["firstSample"].Whole,
        test["done"].IsTrue,
        test["report"].List(number => number.Number));

    private static DeviceStatus Device(Node device) => new(
        (DeviceFault)device["fault"].Whole,
        (byte)device["lastException"].Whole,
        device["requests"].Whole,
        device["errors"].Whole,
        device["reconnects"].Whole,
        device["roundTripUs"].Number);

    private static AlarmStatus Alarm(Node alarm) => new(
        alarm["id"].Text!,
        (AlarmKind)alarm["kind"].Whole,
        alarm["plant"].Text,
        alarm["message"].Text!,
        alarm["active"].IsTrue,
        alarm["acknowledged"].IsTrue,
        alarm["since"].Time)
    {
        Priority = (int)alarm["priority"].Whole,
    };

    private static ShelvedAlarm Shelved(Node alarm) =>
        new(alarm["id"].Text!, (AlarmKind)alarm["kind"].Whole, alarm["message"].Text, alarm["until"].Time);

    private readonly struct Node(JsonElement element)
    {
        public string? Text => element.GetString();

        public bool IsTrue => element.GetBoolean();

        public long Whole => element.GetInt64();

        /// <summary>One that is not finite comes as its name.</summary>
        public double Number => element.ValueKind == JsonValueKind.String ? double.Parse(Text!) : element.GetDouble();

        public double? NumberOrNull => element.ValueKind == JsonValueKind.Null ? null : Number;

        public DateTimeOffset Time => element.GetDateTimeOffset();

        public Node this[string key] => new(element.GetProperty(key));

        public static Node Parse(ReadOnlySpan<byte> json) => new(JsonElement.Parse(json));

        public bool Has(string key) => element.TryGetProperty(key, out _);

        public T[] List<T>(Func<Node, T> read)
        {
            var items = new T[element.GetArrayLength()];
            var count = 0;
            foreach (var item in element.EnumerateArray())
            {
                items[count++] = read(new Node(item));
            }

            return items;
        }

        public OrderedDictionary<string, T> ByName<T>(Func<Node, T> read)
        {
            var items = new OrderedDictionary<string, T>();
            foreach (var property in element.EnumerateObject())
            {
                items.Add(property.Name, read(new Node(property.Value)));
            }

            return items;
        }
    }
}

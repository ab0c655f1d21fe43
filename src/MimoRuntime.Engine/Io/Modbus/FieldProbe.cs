using System.Net.Sockets;
using MimoRuntime.Configuration;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>One tag as its device gave it.</summary>
/// <param name="Name">As users write it.</param>
/// <param name="Device">Its device's name.</param>
/// <param name="Table">Its table.</param>
/// <param name="Address">Its wire address.</param>
/// <param name="Unit">Its engineering unit.</param>
internal sealed record ProbedTag(string Name, string Device, Table Table, int Address, string Unit)
{
    /// <summary>As they came; empty if the tag was not read.</summary>
    public IReadOnlyList<ushort> Words { get; init; } = [];

    public double? Raw { get; init; }

    public double? Value { get; init; }

    /// <summary>Null for an output of a device whose outputs cannot be read.</summary>
    public Quality? Quality { get; init; }

    /// <summary>What is wrong with it, and what to try.</summary>
    public string? Note { get; init; }
}

/// <summary>
/// Reads every tag once, each by itself so that a refusal names it. It writes nothing, not even a device's start-up writes.
/// </summary>
internal static class FieldProbe
{
    // The first reply of a device can take far longer than the scan would wait for later ones.
    private static readonly TimeSpan LeastPatience = TimeSpan.FromSeconds(2);

    public static IReadOnlyList<ProbedTag> Read(RuntimeSettings settings)
    {
        var devices = settings.Devices.ToDictionary(device => device.Name);
        var tags = FieldTag.All(settings);
        var probed = new ProbedTag[tags.Count];
        var addresses = tags.Index().GroupBy(tag => devices[tag.Item.Settings.Device].Address);
        Parallel.ForEach(addresses, address =>
        {
            using var session = new Session([.. settings.Devices.Where(device => device.Address.Equals(address.Key))]);
            foreach (var (place, tag) in address)
            {
                probed[place] = session.Read(tag, devices[tag.Settings.Device]);
            }
        });
        return probed;
    }

    private static ProbedTag Interpret(ProbedTag probed, FieldTag tag, ushort[] words)
    {
        var (value, validity) = tag.Codec.Decode(words);
        probed = probed with { Words = words, Raw = tag.Codec.DecodeRaw(words), Value = validity == Validity.Invalid ? null : value };
        return validity switch
        {
            Validity.Invalid =>
                probed with { Quality = Quality.Bad, Note = "the device says that it has no value" + OtherOrders(tag, words) },
            Validity.OutOfRange when tag.Role is TagRole.Measurement or TagRole.Actuator =>
                probed with { Quality = Quality.Uncertain, Note = "outside its range" + OtherOrders(tag, words) },
            _ => probed with { Quality = Quality.Good },
        };
    }

    private static string OtherOrders(FieldTag tag, ushort[] words) => string.Concat(
        from order in Enum.GetValues<ByteOrder>()
        where tag.Codec.Width == 2
        let other = new TagCodec(tag.Settings with { Order = order }, tag.Range).Decode(words)
        where other.Validity == Validity.Valid
        select $"; order: {RuntimeJson.Spell(order)} would give {other.Value:G6}");

    /// <summary>The one connection to an address.</summary>
    private sealed class Session : IDisposable
    {
        private readonly ModbusClient? client;
        private readonly Dictionary<string, string> lost = [];

        public Session(DeviceSettings[] devices)
        {
            var address = devices[0].Address;
            try
            {
                client = new ModbusClient(address.Host, address.Port, devices.Select(device => device.Timeout).Append(LeastPatience).Max());
                Thread.Sleep(devices.Max(device => device.ConnectPause));
            }
            catch (SocketException error)
            {
                lost = devices.ToDictionary(device => device.Name, _ => $"no connection to {address.Host}:{address.Port}: {error.Message}");
            }
        }

        public ProbedTag Read(FieldTag tag, DeviceSettings device)
        {
            var probed = new ProbedTag(tag.Name, device.Name, tag.Settings.Table, tag.Address, tag.Unit);
            if (lost.TryGetValue(device.Name, out var why))
            {
                return probed with { Quality = Quality.Bad, Note = why };
            }

            if (!tag.IsInput && !device.ReadBack)
            {
                return probed with { Note = "not read, since read-back is off" };
            }

            var words = new ushort[tag.Codec.Width];
            var result = client!.Read(device.UnitId, tag.Table, tag.Address, words);
            Thread.Sleep(device.RequestPause);
            if (result.Status == ModbusStatus.NoReply)
            {
                // Each further tag would only cost another timeout.
                return probed with
                {
                    Quality = Quality.Bad,
                    Note = lost[device.Name] = $"no reply from unit {device.UnitId}; check "
                    + "unit-id"
                };
            }

            return result.IsDone ? Interpret(probed, tag, words) : probed with { Quality = Quality.Bad, Note = result + Advice(result) };
        }

        public void Dispose() => client?.Dispose();

        private static string Advice(ModbusResult result) => result.Exception switch
        {
            ExceptionCode.IllegalFunction => "; check the table",
            ExceptionCode.IllegalDataAddress => "; check the table, and that the address counts from 0",
            ExceptionCode.GatewayPathUnavailable or ExceptionCode.GatewayTargetFailedToRespond => "; check unit-id",
            _ => result.Status == ModbusStatus.NoConnection ? "; the device may allow only one client at a time" : "",
        };
    }
}

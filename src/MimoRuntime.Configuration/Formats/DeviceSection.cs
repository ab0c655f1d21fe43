using MimoRuntime.Configuration.Schema;

namespace MimoRuntime.Configuration;

/// <summary>An entry under <c>devices</c>.</summary>
internal static class DeviceSection
{
    private static readonly Shape<ushort> Word = Values.Whole(ushort.MinValue, ushort.MaxValue);

    private static readonly Shape<TimeSpan> Pause = Values.Duration.Where(time => time.TotalMinutes <= 10, "a duration up to 10 min");

    private static readonly Shape<TimeSpan> Timeout =
        Values.Duration.Where(time => time.TotalMilliseconds >= 1 && time.TotalMinutes <= 10, "a duration from 1 ms to 10 min");

    private static readonly Shape<IReadOnlyList<RegisterWrite>> Writes = new Section<RegisterWrite>("register write", () => new(0, 0))
        .Required("address", Word, w => w.Address, "The wire address of a holding register.")
        .Required("value", Word, w => w.Value, "The word to write, like 0xBECF.")
        .AsShape().List("register writes");

    public static Shape<DeviceSettings> Shape { get; } = new Section<DeviceSettings>("device", () => new() { Name = "", Address = null! })
        .Required("address", Addresses.Remote(usualPort: 502), d => d.Address,
            "Where it listens; the port is 502 if left out. Devices with one address share one connection.")
        .Optional("unit-id", Values.Whole(byte.MinValue, byte.MaxValue), d => d.UnitId, "The Modbus unit id.")
        .Optional("timeout", Timeout, d => d.Timeout, "How long a whole reply may take.")
        .Optional("connect-pause", Pause, d => d.ConnectPause, "The pause between connecting and the first request.")
        .Optional("request-pause", Pause, d => d.RequestPause, "The pause between a reply and the next request.")
        .Optional("max-registers", Values.Whole(1, 125), d => d.MaxRegisters, "The most registers in one request.")
        .Optional("max-gap", Values.Whole(0, 123), d => d.MaxGap, "The most unused registers or bits that one read may span.")
        .Optional("write-function", Values.Choice<WriteFunction>(), d => d.WriteFunction, "Functions 15 and 16, or functions 5 and 6.")
        .Optional("read-back", Values.Flag, d => d.ReadBack, "Whether its outputs can be read at start, so that they do not bump.")
        .Optional("startup-writes", Writes, d => d.StartupWrites, "Written in order after each connect.")
        .Optional("recovery-writes", Writes, d => d.RecoveryWrites, "Written in order after exception 04, as to reset a watchdog.")
        .AsShape();
}

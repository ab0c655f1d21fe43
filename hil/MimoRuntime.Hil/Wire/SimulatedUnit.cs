using MimoRuntime.Configuration;
using MimoRuntime.Modbus;

namespace MimoRuntime.Hil;

/// <summary>One unit id at one address: its memory, and how the faults on the timeline make it treat a request.</summary>
internal sealed class SimulatedUnit
{
    // The shortest reply, a refusal, has nine bytes.
    private const int LastCut = 8;

    private readonly UnitMemory memory;
    private readonly Conditions[] links;
    private readonly IReadOnlyList<RegisterWrite> recoveryWrites;
    private readonly Random random;
    private int recovered;

    /// <param name="simulator">The plants.</param>
    /// <param name="devices">The indices of the configuration's devices that are this unit.</param>
    public SimulatedUnit(Simulator simulator, IReadOnlyList<int> devices)
    {
        List<DeviceSettings> settings = [.. devices.Select(d => simulator.Settings.Devices[d])];
        memory = new UnitMemory(simulator, settings);
        links = [.. devices.Select(d => simulator.Devices[d])];
        recoveryWrites = settings.MaxBy(device => device.RecoveryWrites.Count)!.RecoveryWrites;
        random = new Random(unchecked(simulator.Seed + 7919 * (devices[0] + 1)));
    }

    /// <summary>The event with this effect, if one is active and its chance falls on this request.</summary>
    public ScenarioEvent? Hit(Effect effect)
    {
        foreach (var link in links)
        {
            if (link.Find(effect) is { } fault && (fault.Chance == 1 || random.NextDouble() < fault.Chance))
            {
                return fault;
            }
        }

        return null;
    }

    /// <summary>Whether it takes no notice of a request that comes so long after connecting, and after the last reply.</summary>
    public bool Ignores(TimeSpan connectedFor, TimeSpan idleFor) =>
        Hit(Effect.Vanish) is not null || connectedFor < Hit(Effect.NeedsConnectPause)?.Time
        || idleFor < Hit(Effect.NeedsRequestPause)?.Time;

    public Misbehaviour ReplyTreatment()
    {
        var fault = Hit(Effect.Disconnect) is not null ? ReplyFault.Close
            : Hit(Effect.LostReply) is not null ? ReplyFault.Drop
            : Hit(Effect.Stall) is not null ? ReplyFault.Stall
            : Hit(Effect.WrongLength) is not null ? ReplyFault.WrongLength
            : Hit(Effect.DoubleReply) is not null ? ReplyFault.Double
            : Hit(Effect.SplitReply) is not null ? ReplyFault.Split
            : ReplyFault.None;
        var bytes = fault switch
        {
            ReplyFault.Split or ReplyFault.Stall => random.Next(1, LastCut + 1),
            ReplyFault.WrongLength => random.Next(2) == 0 ? -1 : 1,
            _ => 0,
        };
        return new Misbehaviour(fault, Hit(Effect.LateReply)?.Time ?? TimeSpan.Zero, Bytes: bytes);
    }

    public ExceptionCode Read(FunctionCode function, Table table, int address, Span<ushort> values)
    {
        var refusal = Refusal(function, table, address, values.Length);
        if (refusal != ExceptionCode.None || Hit(Effect.Watchdog) is not null)
        {
            return refusal == ExceptionCode.None ? ExceptionCode.ServerDeviceFailure : refusal;
        }

        memory.Read(table, address, values);
        return ExceptionCode.None;
    }

    public ExceptionCode Write(FunctionCode function, Table table, int address, ReadOnlySpan<ushort> values)
    {
        var refusal = Refusal(function, table, address, values.Length);
        if (refusal != ExceptionCode.None || (Hit(Effect.Watchdog) is not null && !Recovers(table, address, values)))
        {
            return refusal == ExceptionCode.None ? ExceptionCode.ServerDeviceFailure : refusal;
        }

        memory.Write(table, address, values);
        return ExceptionCode.None;
    }

    private ExceptionCode Refusal(FunctionCode function, Table table, int address, int count)
    {
        var refusesFunction = function switch
        {
            FunctionCode.WriteSingleCoil or FunctionCode.WriteSingleRegister => Hit(Effect.MultipleWrites) is not null,
            >= FunctionCode.WriteMultipleCoils => Hit(Effect.SingleWrites) is not null,
            _ => false,
        };
        return Hit(Effect.NoPath) is not null ? ExceptionCode.GatewayPathUnavailable
            : Hit(Effect.DeadUnit) is not null ? ExceptionCode.GatewayTargetFailedToRespond
            : Hit(Effect.Busy) is not null ? ExceptionCode.ServerDeviceBusy
            : refusesFunction ? ExceptionCode.IllegalFunction
            : table is Table.Input or Table.Holding && count > Hit(Effect.MaxRegisters)?.Value ? ExceptionCode.IllegalDataValue
            : !memory.Holds(table, address, count, noGaps: Hit(Effect.NoGaps) is not null) ? ExceptionCode.IllegalDataAddress
            : ExceptionCode.None;
    }

    private bool Recovers(Table table, int address, ReadOnlySpan<ushort> values)
    {
        if (recoveryWrites.Count == 0 || table != Table.Holding || values.Length != 1)
        {
            return false;
        }

        var write = new RegisterWrite((ushort)address, values[0]);
        recovered = write == recoveryWrites[recovered] ? recovered + 1 : write == recoveryWrites[0] ? 1 : 0;
        if (recovered < recoveryWrites.Count)
        {
            return recovered > 0;
        }

        recovered = 0;
        Array.ForEach(links, link => link.End(fault => fault.Effect == Effect.Watchdog));
        return true;
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>
/// A device's start-up or recovery writes: one request each, in order. A failure ends the run, since each may need the one before.
/// </summary>
internal sealed class ScriptJob(IReadOnlyList<RegisterWrite> script, WriteFunction function) : Job
{
    private readonly RegisterWrite[] writes = [.. script];
    private int next;

    public override bool Exhausted => next == writes.Length;

    /// <summary>Makes it due from its first write, if it has any.</summary>
    public bool Start()
    {
        next = 0;
        return Due = writes.Length > 0;
    }

    public override bool Prepare(Request request)
    {
        var value = writes[next].Value;
        if (function == WriteFunction.Single)
        {
            request.WriteSingle(ModbusTable.HoldingRegisters, writes[next].Address, value);
        }
        else
        {
            request.Write(ModbusTable.HoldingRegisters, writes[next].Address, new ReadOnlySpan<ushort>(in value));
        }

        return true;
    }

    public override void Accept(ReadOnlySpan<ushort> values) => next++;

    public override void Skip(ModbusResult result) => next = writes.Length;

    public override void Rewind() => next = 0;
}

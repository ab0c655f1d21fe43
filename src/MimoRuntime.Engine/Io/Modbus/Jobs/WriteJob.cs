using MimoRuntime.Configuration;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>A write. Its values are coded when the request leaves, so one that had to wait still carries the newest.</summary>
internal abstract class WriteJob(FieldTag[] tags, WriteFunction function) : TagJob(tags)
{
    private readonly ushort[] words = new ushort[tags.Max(tag => tag.End) - tags[0].Address];

    // By function 6 a 32-bit value takes two requests. Both halves come from one coding.
    private int wordsSent;

    public override int SteadyRequests => function == WriteFunction.Single ? words.Length : 1;

    public override void Accept(ReadOnlySpan<ushort> values)
    {
        if (function == WriteFunction.Multiple || ++wordsSent == Tags[First].Codec.Width)
        {
            wordsSent = 0;
            base.Accept(values);
        }
    }

    public override void Skip(ModbusResult result)
    {
        wordsSent = 0;
        base.Skip(result);
    }

    protected override void Build(Request request, int address, int quantity)
    {
        for (var tag = First; tag < Last && wordsSent == 0; tag++)
        {
            Encode(tag, words.AsSpan(Tags[tag].Address - address));
        }

        if (function == WriteFunction.Single)
        {
            request.WriteSingle(Tags[0].Table, address + wordsSent, words[wordsSent]);
        }
        else
        {
            request.Write(Tags[0].Table, address, words.AsSpan(0, quantity));
        }
    }

    protected abstract void Encode(int tag, Span<ushort> into);
}

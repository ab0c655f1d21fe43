using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Emit;

namespace MimoRuntime.Engine;

/// <param name="Target">The method. For a static field it is the initializer of the field's type.</param>
/// <param name="IsDispatched">Whether the type of an object decides which override runs.</param>
/// <param name="Constraint">The type of that object, where a generic argument fixes it.</param>
internal sealed record MethodReference(MethodBase Target, bool IsDispatched = false, Type? Constraint = null);

/// <summary>Reads from a method's intermediate language (ECMA-335, partition III) which other methods it may run.</summary>
internal static class MethodReferences
{
    private const int TwoBytePrefix = 0xFE, TokenSize = 4;

    // The instructions of one byte, and after them those of two.
    private static readonly OpCode[] Instructions = ListInstructions();

    public static List<MethodReference> In(MethodBase method, byte[] code)
    {
        var typeArguments = method.DeclaringType!.GenericTypeArguments;
        var methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        var references = new List<MethodReference>();
        Type? constraint = null;
        for (var at = 0; at < code.Length;)
        {
            var instruction = Instructions[code[at] == TwoBytePrefix ? 256 + code[at + 1] : code[at]];
            at += instruction.Size;
            if (instruction == OpCodes.Constrained)
            {
                constraint = method.Module.ResolveType(NumberAt(code, at), typeArguments, methodArguments);
            }
            else if (instruction.OperandType == OperandType.InlineMethod)
            {
                var target = method.Module.ResolveMethod(NumberAt(code, at), typeArguments, methodArguments)!;
                var isDispatched = instruction == OpCodes.Callvirt || instruction == OpCodes.Ldvirtftn || constraint is not null;
                references.Add(new MethodReference(target, isDispatched && target.IsVirtual, constraint));
                constraint = null;
            }
            else if ((instruction == OpCodes.Ldsfld || instruction == OpCodes.Ldsflda || instruction == OpCodes.Stsfld)
                && method.Module.ResolveField(NumberAt(code, at), typeArguments, methodArguments)!.DeclaringType!.TypeInitializer
                    is { } initializer)
            {
                references.Add(new MethodReference(initializer));
            }

            at += OperandSize(instruction, code, at);
        }

        return references;
    }

    private static int NumberAt(byte[] code, int at) => BinaryPrimitives.ReadInt32LittleEndian(code.AsSpan(at));

    private static int OperandSize(OpCode instruction, byte[] code, int at) => instruction.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => TokenSize * (1 + NumberAt(code, at)),
        _ => TokenSize,
    };

    private static OpCode[] ListInstructions()
    {
        var instructions = new OpCode[2 * 256];
        foreach (var field in typeof(OpCodes).GetFields())
        {
            var instruction = (OpCode)field.GetValue(null)!;
            instructions[256 * (instruction.Size - 1) + (byte)instruction.Value] = instruction;
        }

        return instructions;
    }
}

using MimoRuntime.Configuration;
using MimoRuntime.Modbus;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Scada;

/// <summary>Turns a write into commands. Addresses and ranges are checked for the whole write before any of it is carried out.</summary>
internal sealed class BlockWriter(RuntimeSettings settings, IScadaSource source, BlockReader reader)
{
    public ExceptionCode Write(Block block, int offset, ReadOnlySpan<ushort> words, ModbusCaller caller)
    {
        if (!CoversWritableValues(block, offset, words.Length))
        {
            return ExceptionCode.IllegalDataAddress;
        }

        Span<ushort> present = stackalloc ushort[RegisterMap.BlockSize];
        reader.Read(block, present);
        List<Command>? commands = null;
        for (var at = 0; at < words.Length && Find(block, offset + at) is { } register; at += register.Width)
        {
            // Many SCADA systems write their values again in every cycle, which must not fill the audit trail or end a tuning test.
            var written = words.Slice(at, register.Width);
            if (written.SequenceEqual(present.Slice(register.Offset, register.Width)) && double.IsFinite(register.Codec.DecodeRaw(written)))
            {
                continue;
            }

            if (CommandFor(block, register, register.Codec.DecodeRaw(written)) is not { } command)
            {
                return ExceptionCode.IllegalDataValue;
            }

            (commands ??= []).Add(command);
        }

        return commands is null ? ExceptionCode.None : Execute(commands, block, $"{caller.Client.Address} (Modbus)");
    }

    private static Register? Find(Block block, int offset)
    {
        for (var i = 0; i < block.Registers.Count; i++)
        {
            if (block.Registers[i].Offset == offset)
            {
                return block.Registers[i];
            }
        }

        return null;
    }

    private static bool CoversWritableValues(Block block, int offset, int count)
    {
        var at = offset;
        while (at < offset + count && Find(block, at) is { Writable: true } register)
        {
            at += register.Width;
        }

        return at == offset + count;
    }

    /// <summary>The number that was meant: 96.1, not the single that is nearest to it, which may lie just outside a range.</summary>
    private static SetValue? Set(string plant, string name, Interval range, double single) =>
        double.IsFinite(single) && double.Parse(((float)single).ToString()) is var value && range.Contains(value)
            ? new SetValue(plant, name, value)
            : null;

    /// <summary>Null if the value is not allowed.</summary>
    private Command? CommandFor(Block block, Register register, double value)
    {
        if (register == RegisterMap.Acknowledge)
        {
            return value == 1 ? new Acknowledge() : null;
        }

        var plant = settings.Plants[block.Plant];
        var (measurement, actuator) = (plant.Measurements[block.Loop], plant.Actuators[block.Loop]);
        return register == RegisterMap.Setpoint ? Set(plant.Name, measurement.Name, measurement.Range, value)
            : register == RegisterMap.Actuator ? Set(plant.Name, actuator.Name, actuator.Range, value)
            : value is 0 or 1 ? new SetMode(plant.Name, block.Kind == BlockKind.Loop ? measurement.Name : null, (Mode)value)
            : null;
    }

    private ExceptionCode Execute(List<Command> commands, Block block, string actor)
    {
        // Manual goes first, to free the actuator. The setpoint is never refused and goes last, so that a refused write leaves it alone.
        int Rank(Command command) => command switch
        {
            SetMode { Mode: Mode.Manual } => 0,
            SetValue set when set.Name == settings.Plants[block.Plant].Measurements[block.Loop].Name => 2,
            _ => 1,
        };

        try
        {
            foreach (var command in commands.OrderBy(Rank))
            {
                source.Execute(command, actor);
            }

            return ExceptionCode.None;
        }
        catch (Exception error) when (error is BadInputException or JobFailedException)
        {
            return error is BadInputException ? ExceptionCode.IllegalDataValue : ExceptionCode.ServerDeviceFailure;
        }
    }
}

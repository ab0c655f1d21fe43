using System.Buffers.Binary;

namespace MimoRuntime.Modbus;

/// <summary>Limits and data coding of the protocol data unit. Section numbers are those of the Application Protocol V1.1b3.</summary>
internal static class Pdu
{
    /// <summary>Section 4.1.</summary>
    public const int MostBytes = 253;

    /// <summary>Sections 6.1 and 6.2.</summary>
    public const int MostBitsRead = 2000;

    /// <summary>Sections 6.3, 6.4 and 6.17.</summary>
    public const int MostRegistersRead = 125;

    /// <summary>Section 6.11.</summary>
    public const int MostBitsWritten = 1968;

    /// <summary>Section 6.12.</summary>
    public const int MostRegistersWritten = 123;

    /// <summary>Section 6.17.</summary>
    public const int MostRegistersWrittenWithRead = 121;

    /// <summary>Section 4.4: the number of addresses in each table.</summary>
    public const int TableSize = 65536;

    /// <summary>Section 6.5.</summary>
    public const ushort CoilOn = 0xFF00;

    /// <summary>Section 7: added to the function code of a refusal.</summary>
    public const byte ExceptionFlag = 0x80;

    public static bool HoldsBits(this ModbusTable table) => table is ModbusTable.Coils or ModbusTable.DiscreteInputs;

    public static int MostRead(this ModbusTable table) => table.HoldsBits() ? MostBitsRead : MostRegistersRead;

    public static int MostWritten(this ModbusTable table) => table.HoldsBits() ? MostBitsWritten : MostRegistersWritten;

    public static int ByteCount(this ModbusTable table, int quantity) => table.HoldsBits() ? (quantity + 7) / 8 : 2 * quantity;

    public static ushort Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);

    public static void PutWord(Span<byte> bytes, int at, int word) => BinaryPrimitives.WriteUInt16BigEndian(bytes[at..], (ushort)word);

    /// <summary>Writes the byte count and then the values, bits lowest first. Returns the number of bytes written.</summary>
    public static int Pack(ModbusTable table, ReadOnlySpan<ushort> values, Span<byte> bytes)
    {
        var data = bytes.Slice(1, table.ByteCount(values.Length));
        bytes[0] = (byte)data.Length;
        if (table.HoldsBits())
        {
            data.Clear();
            for (var i = 0; i < values.Length; i++)
            {
                data[i / 8] |= (byte)(values[i] == 0 ? 0 : 1 << i % 8);
            }
        }
        else
        {
            for (var i = 0; i < values.Length; i++)
            {
                PutWord(data, 2 * i, values[i]);
            }
        }

        return 1 + data.Length;
    }

    /// <summary>
    /// The reverse of <see cref="Pack"/>. Returns false unless the byte count and the bytes are exactly those of the values.
    /// </summary>
    public static bool TryUnpack(ModbusTable table, ReadOnlySpan<byte> bytes, Span<ushort> values)
    {
        var count = table.ByteCount(values.Length);
        if (bytes.Length != 1 + count || bytes[0] != count)
        {
            return false;
        }

        var bits = table.HoldsBits();
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = bits ? (ushort)(bytes[1 + i / 8] >> i % 8 & 1) : Word(bytes, 1 + 2 * i);
        }

        return true;
    }
}

namespace MimoRuntime.Modbus;

/// <summary>A PDU behind its MBAP header: transaction id, protocol id 0, length, unit id (TCP guide V1.0b, section 3.1.3).</summary>
internal static class Frame
{
    public const int HeaderBytes = 7, MostBytes = HeaderBytes + Pdu.MostBytes;

    public const int ProtocolAt = 2, LengthAt = 4, UnitAt = 6;

    public static ushort Transaction(ReadOnlySpan<byte> frame) => Pdu.Word(frame, 0);

    /// <summary>Fills in the header before a PDU that already stands in the buffer, and returns the whole frame.</summary>
    public static Span<byte> Finish(Span<byte> buffer, ushort transaction, byte unit, int pduBytes)
    {
        Pdu.PutWord(buffer, 0, transaction);
        Pdu.PutWord(buffer, ProtocolAt, 0);
        Pdu.PutWord(buffer, LengthAt, 1 + pduBytes);
        buffer[UnitAt] = unit;
        return buffer[..(HeaderBytes + pduBytes)];
    }
}

namespace MimoRuntime.Modbus;

internal enum Framing
{
    Incomplete,
    Whole,

    /// <summary>The header is impossible. Nothing tells where the next frame starts, so the connection must go.</summary>
    Broken,
}

/// <summary>Cuts a stream into frames by their length fields, however TCP has split or joined them.</summary>
internal sealed class FrameBuffer
{
    private readonly byte[] bytes = new byte[4 * Frame.MostBytes];
    private int start, end;

    /// <summary>Once <see cref="Take"/> has run dry: whether a frame has begun and not ended.</summary>
    public bool MidFrame => end > start;

    /// <summary>Where to receive. It spoils the frames taken so far, and is never empty once <see cref="Take"/> has run dry.</summary>
    public Span<byte> Room()
    {
        bytes.AsSpan(start..end).CopyTo(bytes);
        (start, end) = (0, end - start);
        return bytes.AsSpan(end);
    }

    public void Received(int count) => end += count;

    public void Clear() => start = end = 0;

    public Framing Take(out ReadOnlySpan<byte> frame)
    {
        frame = default;
        var held = bytes.AsSpan(start..end);
        if (held.Length < Frame.UnitAt)
        {
            return Framing.Incomplete;
        }

        // The length counts the unit id and the PDU.
        int length = Pdu.Word(held, Frame.LengthAt);
        if (Pdu.Word(held, Frame.ProtocolAt) != 0 || length is < 2 or > 1 + Pdu.MostBytes)
        {
            return Framing.Broken;
        }

        if (held.Length < Frame.UnitAt + length)
        {
            return Framing.Incomplete;
        }

        frame = held[..(Frame.UnitAt + length)];
        start += frame.Length;
        return Framing.Whole;
    }
}

namespace MimoRuntime.Modbus;

/// <summary>Sends one connection's replies: as they should be, or with the <see cref="Misbehaviour"/> of a faulty device.</summary>
internal sealed class ReplySender(ITransport transport)
{
    private static readonly TimeSpan BetweenPieces = TimeSpan.FromMilliseconds(1);

    private readonly byte[] bytes = new byte[2 * Frame.MostBytes];
    private readonly object closing = new();
    private bool isClosed;

    /// <summary>Whether a TCP reply stopped part way, after which the connection stays silent.</summary>
    public bool HasStalled { get; private set; }

    public bool IsClosed => Volatile.Read(ref isClosed);

    // What a floating line gives when a driver turns on.
    private static ReadOnlySpan<byte> Noise => [0x00, 0xFF, 0xFE];

    /// <summary>Ends any delay. Any thread may call it.</summary>
    public void Close()
    {
        lock (closing)
        {
            isClosed = true;
            Monitor.PulseAll(closing);
        }
    }

    /// <summary>Sends a request back, as an adapter does that hears itself.</summary>
    public bool Echo(Framing framing, Frame request) => transport.Send(bytes.AsSpan(0, framing.Write(request, bytes)));

    /// <summary>False if the connection has ended.</summary>
    public bool Send(Framing framing, Frame request, Span<byte> pdu, Misbehaviour misbehaviour)
    {
        var flaws = misbehaviour.Flaws;
        if (flaws.Includes(ReplyFlaw.WriteEcho) && IsWrite((FunctionCode)pdu[0]))
        {
            pdu[^1] ^= 1;
        }

        var transaction = flaws.Includes(ReplyFlaw.TransactionId) ? (ushort)0 : request.Transaction;
        var unitId = flaws.Includes(ReplyFlaw.UnitId) ? (byte)~request.UnitId : request.UnitId;
        var frame = bytes.AsSpan(0, framing.Write(new Frame(transaction, unitId, pdu), bytes));
        var isRtu = framing is RtuFraming;
        if (isRtu && flaws.Includes(ReplyFlaw.Crc))
        {
            frame[misbehaviour.DamagedBit / 8 % frame.Length] ^= (byte)(1 << misbehaviour.DamagedBit % 8);
        }

        var onTheWire = misbehaviour.Line?.TimeOf(RtuFraming.OverheadBytes * 2 + request.Pdu.Length + pdu.Length) + misbehaviour.Line?.Gap;
        return Pause(misbehaviour.Delay + (onTheWire ?? TimeSpan.Zero))
            && (!(isRtu && misbehaviour.IsNoisy) || transport.Send(Noise))
            && Send(frame, misbehaviour, isRtu);
    }

    private static bool IsWrite(FunctionCode function) => function is FunctionCode.WriteSingleCoil or FunctionCode.WriteSingleRegister
        or FunctionCode.WriteMultipleCoils or FunctionCode.WriteMultipleRegisters;

    private bool Send(Span<byte> frame, Misbehaviour misbehaviour, bool isRtu)
    {
        var cut = misbehaviour.Bytes > 0 ? Math.Min(misbehaviour.Bytes, frame.Length - 1) : frame.Length / 2;
        switch (misbehaviour.Fault)
        {
            case ReplyFault.Drop:
                return true;
            case ReplyFault.Split:
                return transport.Send(frame[..cut]) && Pause(BetweenPieces) && transport.Send(frame[cut..]);
            case ReplyFault.Double:
                frame.CopyTo(bytes.AsSpan(frame.Length));
                return transport.Send(bytes.AsSpan(0, 2 * frame.Length));
            case ReplyFault.WrongLength when isRtu:
                return transport.Send(frame[..^1]);
            case ReplyFault.WrongLength:
                var error = misbehaviour.Bytes == 0 ? 1 : misbehaviour.Bytes;
                Pdu.PutWord(frame, TcpFraming.LengthAt, Pdu.Word(frame, TcpFraming.LengthAt) + error);
                return transport.Send(frame);
            case ReplyFault.Stall:
                HasStalled = !isRtu;
                return transport.Send(frame[..cut]);
            default:
                return transport.Send(frame);
        }
    }

    /// <summary>False if the connection is closed before the time is up. Unlike waiting for a task, it does not allocate.</summary>
    private bool Pause(TimeSpan time)
    {
        if (time <= TimeSpan.Zero)
        {
            return true;
        }

        lock (closing)
        {
            return !isClosed && !Monitor.Wait(closing, (int)Math.Ceiling(time.TotalMilliseconds));
        }
    }
}

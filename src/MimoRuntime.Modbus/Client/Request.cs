namespace MimoRuntime.Modbus;

/// <summary>A request that is built in place, again and again, and that knows which reply fits it.</summary>
internal sealed class Request
{
    // Function, address, and quantity or value.
    private const int FixedBytes = 5;

    private readonly byte[] buffer = new byte[Frame.MostBytes];
    private ModbusTable table;
    private int length;

    public byte UnitId { get; set; }

    /// <summary>The number of values that the reply must carry; zero for a write.</summary>
    public int ReadQuantity { get; private set; }

    private Span<byte> Body => buffer.AsSpan(Frame.HeaderBytes);

    public void Read(ModbusTable from, int address, int quantity)
    {
        var function = from switch
        {
            ModbusTable.Coils => FunctionCode.ReadCoils,
            ModbusTable.DiscreteInputs => FunctionCode.ReadDiscreteInputs,
            ModbusTable.InputRegisters => FunctionCode.ReadInputRegisters,
            _ => FunctionCode.ReadHoldingRegisters,
        };
        Begin(function, address, quantity);
        (table, ReadQuantity) = (from, quantity);
    }

    public void Write(ModbusTable to, int address, ReadOnlySpan<ushort> values)
    {
        Begin(to.HoldsBits() ? FunctionCode.WriteMultipleCoils : FunctionCode.WriteMultipleRegisters, address, values.Length);
        length += Pdu.Pack(to, values, Body[length..]);
    }

    public void WriteSingle(ModbusTable to, int address, ushort value) => Begin(
        to.HoldsBits() ? FunctionCode.WriteSingleCoil : FunctionCode.WriteSingleRegister, address,
        to.HoldsBits() && value != 0 ? Pdu.CoilOn : value);

    public void WriteThenRead(int writeAddress, ReadOnlySpan<ushort> values, int readAddress, int quantity)
    {
        Read(ModbusTable.HoldingRegisters, readAddress, quantity);
        Body[0] = (byte)FunctionCode.ReadWriteMultipleRegisters;
        Pdu.PutWord(Body, length, writeAddress);
        Pdu.PutWord(Body, length + 2, values.Length);
        length += 4 + Pdu.Pack(table, values, Body[(length + 4)..]);
    }

    public void Identify(byte firstObject)
    {
        (Body[0], Body[1]) = ((byte)FunctionCode.ReadDeviceIdentification, Identification.MeiType);
        (Body[2], Body[3]) = (Identification.BasicStream, firstObject);
        (length, ReadQuantity) = (4, 0);
    }

    public ReadOnlySpan<byte> ToFrame(ushort transaction) => Frame.Finish(buffer, transaction, UnitId, length);

    /// <summary>Whether a frame carries the transaction id of the last <see cref="ToFrame"/>.</summary>
    public bool IsAnsweredBy(ReadOnlySpan<byte> frame) => Frame.Transaction(frame) == Frame.Transaction(buffer);

    /// <summary>
    /// Checks a reply's unit, function, size and echo, and only if all are right copies what it read to the start of
    /// <paramref name="values"/>.
    /// </summary>
    public ModbusResult Check(ReadOnlySpan<byte> frame, Span<ushort> values)
    {
        var reply = frame[Frame.HeaderBytes..];
        if (frame[Frame.UnitAt] != UnitId)
        {
            return new ModbusResult(ModbusStatus.BadReply);
        }

        if (reply is [var function, not 0 and var code] && function == (Body[0] | Pdu.ExceptionFlag))
        {
            return new ModbusResult(ModbusStatus.Refused, (ExceptionCode)code);
        }

        var fits = reply[0] == Body[0] && (ReadQuantity > 0
            ? Pdu.TryUnpack(table, reply[1..], values[..ReadQuantity])
            : reply[0] == (byte)FunctionCode.ReadDeviceIdentification || reply.SequenceEqual(Body[..FixedBytes]));
        return new ModbusResult(fits ? ModbusStatus.Done : ModbusStatus.BadReply);
    }

    private void Begin(FunctionCode function, int address, int quantityOrValue)
    {
        Body[0] = (byte)function;
        Pdu.PutWord(Body, 1, address);
        Pdu.PutWord(Body, 3, quantityOrValue);
        (length, ReadQuantity) = (FixedBytes, 0);
    }
}

namespace MimoRuntime.Modbus;

/// <summary>
/// Answers one connection's requests. As the state diagrams of the Application Protocol V1.1b3, section 6, have it: the function is
/// checked first, then the quantity, then the addresses, and all of them before anything is written.
/// </summary>
internal sealed class Responder(IModbusHandler handler)
{
    // Function, address, and quantity or value: the whole of most requests, and the echo of every write.
    private const int FixedBytes = 5;

    private readonly ushort[] read = new ushort[Pdu.MostBitsRead], written = new ushort[Pdu.MostBitsWritten];

    /// <summary>Writes the PDU of a refusal, and returns its length.</summary>
    public static int Refuse(FunctionCode function, ExceptionCode code, Span<byte> reply)
    {
        (reply[0], reply[1]) = ((byte)((byte)function | Pdu.ExceptionFlag), (byte)code);
        return 2;
    }

    /// <summary>Executes a request's PDU, writes the reply's PDU, and returns its length.</summary>
    public int Answer(ModbusCaller caller, ReadOnlySpan<byte> request, Span<byte> reply)
    {
        var length = FixedBytes;
        request[..Math.Min(request.Length, FixedBytes)].CopyTo(reply);
        ExceptionCode code;
        try
        {
            code = caller.Function switch
            {
                FunctionCode.ReadCoils => Read(caller, ModbusTable.Coils, request, reply, ref length),
                FunctionCode.ReadDiscreteInputs => Read(caller, ModbusTable.DiscreteInputs, request, reply, ref length),
                FunctionCode.ReadHoldingRegisters => Read(caller, ModbusTable.HoldingRegisters, request, reply, ref length),
                FunctionCode.ReadInputRegisters => Read(caller, ModbusTable.InputRegisters, request, reply, ref length),
                FunctionCode.WriteSingleCoil => WriteOne(caller, ModbusTable.Coils, request),
                FunctionCode.WriteSingleRegister => WriteOne(caller, ModbusTable.HoldingRegisters, request),
                FunctionCode.WriteMultipleCoils => WriteMany(caller, ModbusTable.Coils, request),
                FunctionCode.WriteMultipleRegisters => WriteMany(caller, ModbusTable.HoldingRegisters, request),
                FunctionCode.ReadWriteMultipleRegisters => WriteThenRead(caller, request, reply, ref length),
                FunctionCode.ReadDeviceIdentification => Identify(caller, request, reply, ref length),
                _ => ExceptionCode.IllegalFunction,
            };
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Left alone on this thread it would end the process, and with it whatever the process controls.
            code = ExceptionCode.ServerDeviceFailure;
        }

        return code == ExceptionCode.None ? length : Refuse(caller.Function, code, reply);
    }

    private static bool Fits(int address, int quantity) => address + quantity <= Pdu.TableSize;

    private static bool TryQuantity(ReadOnlySpan<byte> request, int at, int most, out int quantity)
    {
        quantity = request.Length >= at + 2 ? Pdu.Word(request, at) : 0;
        return quantity >= 1 && quantity <= most;
    }

    private ExceptionCode Read(ModbusCaller caller, ModbusTable table, ReadOnlySpan<byte> request, Span<byte> reply, ref int length)
    {
        if (request.Length != FixedBytes || !TryQuantity(request, 3, table.MostRead(), out var quantity))
        {
            return ExceptionCode.IllegalDataValue;
        }

        var address = Pdu.Word(request, 1);
        var values = read.AsSpan(0, quantity);
        values.Clear();
        var code = Fits(address, quantity) ? handler.Read(caller, table, address, values) : ExceptionCode.IllegalDataAddress;
        length = 1 + Pdu.Pack(table, values, reply[1..]);
        return code;
    }

    private ExceptionCode WriteOne(ModbusCaller caller, ModbusTable table, ReadOnlySpan<byte> request)
    {
        if (request.Length != FixedBytes || table.HoldsBits() && Pdu.Word(request, 3) is not (0 or Pdu.CoilOn))
        {
            return ExceptionCode.IllegalDataValue;
        }

        written[0] = table.HoldsBits() ? (ushort)(request[3] & 1) : Pdu.Word(request, 3);
        return handler.Write(caller, table, Pdu.Word(request, 1), written.AsSpan(0, 1));
    }

    private ExceptionCode WriteMany(ModbusCaller caller, ModbusTable table, ReadOnlySpan<byte> request)
    {
        if (!TryQuantity(request, 3, table.MostWritten(), out var quantity)
            || !Pdu.TryUnpack(table, request[FixedBytes..], written.AsSpan(0, quantity)))
        {
            return ExceptionCode.IllegalDataValue;
        }

        var address = Pdu.Word(request, 1);
        return Fits(address, quantity)
            ? handler.Write(caller, table, address, written.AsSpan(0, quantity))
            : ExceptionCode.IllegalDataAddress;
    }

    private ExceptionCode WriteThenRead(ModbusCaller caller, ReadOnlySpan<byte> request, Span<byte> reply, ref int length)
    {
        const ModbusTable table = ModbusTable.HoldingRegisters;
        if (!TryQuantity(request, 7, Pdu.MostRegistersWrittenWithRead, out var quantity)
            || !Pdu.TryUnpack(table, request[9..], written.AsSpan(0, quantity)))
        {
            return ExceptionCode.IllegalDataValue;
        }

        // A trial read, so that a request whose read is wrong writes nothing.
        var code = Read(caller, table, request[..FixedBytes], reply, ref length);
        if (code == ExceptionCode.None)
        {
            var address = Pdu.Word(request, 5);
            code = Fits(address, quantity)
                ? handler.Write(caller, table, address, written.AsSpan(0, quantity))
                : ExceptionCode.IllegalDataAddress;
        }

        return code == ExceptionCode.None ? Read(caller, table, request[..FixedBytes], reply, ref length) : code;
    }

    private ExceptionCode Identify(ModbusCaller caller, ReadOnlySpan<byte> request, Span<byte> reply, ref int length)
    {
        if (request is not [_, Identification.MeiType, ..] || handler.Identify(caller) is not { } identity)
        {
            return ExceptionCode.IllegalFunction;
        }

        if (request is not [_, _, >= Identification.BasicStream and <= Identification.OneObject and var access, var id])
        {
            return ExceptionCode.IllegalDataValue;
        }

        if (id >= Identification.BasicObjects && access == Identification.OneObject)
        {
            return ExceptionCode.IllegalDataAddress;
        }

        // A stream that is asked for from an unknown object starts at the beginning.
        length = Identification.WriteReply(identity, access, id < Identification.BasicObjects ? id : 0, reply);
        return ExceptionCode.None;
    }
}

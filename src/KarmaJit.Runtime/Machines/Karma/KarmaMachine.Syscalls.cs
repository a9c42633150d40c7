using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Karma;

// System calls. Compiled code calls the public methods, which do nothing where the run would have to end, and
// leaves that case to the interpreter.
internal sealed unsafe partial class KarmaMachine
{
    private Scanner? _scanner;

    private Scanner Scanner => _scanner ??= new Scanner(Input, Note);

    [HotPath]
    public bool TryPutChar(uint value) => Output.TryWrite((byte)value);

    [HotPath]
    public bool TryPrintInt(uint value) => Output.TryWrite(FormatInt(value, stackalloc byte[NumberText.MaxLength]));

    public bool TryPrintDouble(double value) =>
        Output.TryWrite(NumberText.OfDouble(value, stackalloc byte[NumberText.MaxLength]));

    [HotPath]
    public uint ScanInt() =>
        (uint)Scanner.ReadInteger(int.MinValue, _dialect.HasUnsignedIO ? uint.MaxValue : int.MaxValue);

    public double ScanDouble() => Scanner.ReadDouble();

    [HotPath]
    public uint GetChar() => Scanner.ReadByte(skipSpace: _dialect.HasFrames);

    [HotPath]
    public bool InputArrived() => !Input.WasInterrupted;

    public void ExitWith(uint address, uint value) => Exit(address, _dialect.HasFrames ? (byte)value : 0);

    private ReadOnlySpan<byte> FormatInt(uint value, Span<byte> buffer) =>
        NumberText.OfInteger(_dialect.HasUnsignedIO ? value : (long)(int)value, buffer);

    private bool SystemCall(Syscall code, int register)
    {
        Span<byte> text = stackalloc byte[NumberText.MaxLength];
        uint value = _r[register];
        switch (code)
        {
            case Syscall.Exit:
                ExitWith(_at, value);
                return false;
            case Syscall.ScanInt:
                return Receive(register, ScanInt());
            case Syscall.GetChar:
                return Receive(register, GetChar());
            case Syscall.ScanDouble:
                return IsPair(register) && ScanDouble() is var number && Received()
                    && SetPair(register, BitConverter.DoubleToUInt64Bits(number));
            case Syscall.PrintInt:
                return Write(_at, FormatInt(value, text));
            case Syscall.PrintDouble:
                return IsPair(register)
                    && Write(_at, NumberText.OfDouble(BitConverter.UInt64BitsToDouble(Pair(register)), text));
            case Syscall.PutChar:
                text[0] = (byte)value;
                return value > byte.MaxValue ? Fail(Cause.NotAByte, value) : Write(_at, text[..1]);
            default:
                return CallHost((int)code, register);
        }
    }

    private bool Receive(int register, uint value)
    {
        if (!Received())
        {
            return false;
        }

        _r[register] = value;
        return true;
    }

    private bool Received()
    {
        if (Input.WasInterrupted)
        {
            Interrupt(_at);
        }

        return !Input.WasInterrupted;
    }
}

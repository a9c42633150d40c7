using System.Text;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Karambit;

// System calls. Compiled code calls the public methods, which do nothing where the run would have to end, and leaves
// that case to the interpreter.
internal sealed unsafe partial class KarambitMachine
{
    /// <summary>
    /// What <see cref="ReadKey"/> gives, then and ever after, once the input has ended or the deadline has passed.
    /// </summary>
    public const uint NoKey = uint.MaxValue;

    private readonly Screen _screen = new();
    private Keyboard? _keyboard;
    private bool? _drawsOnTerminal;

    private Keyboard Keyboard =>
        _keyboard ??= Terminal.IsInput(Console) ? new TerminalKeyboard(this) : new StreamKeyboard(Input);

    [HotPath]
    public bool TryPutChar(uint character) => Latin1Text.TryWrite(Output, (byte)character);

    [HotPath]
    public bool TryPrintString(uint address) =>
        LengthOfString(address) is >= 0 and int length && Output.TryWrite(TextAt(address, length));

    [HotPath]
    public void ClearScreen() => _screen.Clear();

    [HotPath]
    public void Plot(uint x, uint y, uint character) => _screen.Plot(x, y, (byte)character);

    public bool TryRender() => Output.TryWrite(Frame());

    [HotPath]
    public uint ReadKey() => Keyboard.Read() is >= 0 and int key ? (byte)key : NoKey;

    private bool SystemCall(uint at, Syscall call)
    {
        switch (call)
        {
            case Syscall.PutChar:
                return TryPutChar(_r[0]) || Write(at, Latin1Text.Encode([(byte)_r[0]]));
            case Syscall.PrintString:
                return PrintString(at, _r[0] | (_r[1] << 8));
            case Syscall.ClearScreen:
                ClearScreen();
                return true;
            case Syscall.Plot:
                Plot(_r[0], _r[1], _r[2]);
                return true;
            case Syscall.Render:
                return Write(at, Frame());
            case Syscall.Sleep:
                return Settings.NoSleep || Sleep(at, (int)_r[0]);
            case Syscall.Key:
                return ReceiveKey(at);
            default:
                return Write(at, Encoding.ASCII.GetBytes($"Unknown system call: {(byte)call}\n"));
        }
    }

    private int LengthOfString(uint address) => MemoryBytes[(int)address..].IndexOf((byte)0);

    private ReadOnlySpan<byte> TextAt(uint address, int length) =>
        Latin1Text.Encode(MemoryBytes.Slice((int)address, length));

    private bool PrintString(uint at, uint address) => LengthOfString(address) is >= 0 and int length
        ? Write(at, TextAt(address, length))
        : Write(at, TextAt(address, MemoryBytes.Length - (int)address))
            && Fault(at, $"the string at {Image.FormatAddress(address)} has no zero byte before the end of memory");

    private ReadOnlySpan<byte> Frame()
    {
        bool isFirst = _drawsOnTerminal is null;
        _drawsOnTerminal ??= Terminal.TryPrepareOutput(Console);
        return _drawsOnTerminal.Value ? _screen.TerminalFrame(isFirst) : _screen.PlainFrame();
    }

    private bool Sleep(uint at, int milliseconds)
    {
        Output.Flush();
        if (!Deadline.IsSet)
        {
            Thread.Sleep(milliseconds);
        }
        else if (!Deadline.Wait(Task.Delay(milliseconds)))
        {
            Interrupt(at);
        }

        return Ending is null;
    }

    private bool ReceiveKey(uint at)
    {
        if (ReadKey() is not NoKey and uint key)
        {
            _r[0] = key;
            return true;
        }

        if (!Keyboard.WasInterrupted)
        {
            return Fault(at, "KEY found the end of the input");
        }

        Interrupt(at);
        return false;
    }
}

using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Nabla;

// The console, and the decoding of device commands, whose fields run from the highest byte of r10 down.
internal sealed unsafe partial class NablaMachine
{
    private const int IoCode = 0x0a;
    private const int NetworkCode = 0x0b;
    private const int HeapCode = 0x0d;
    private const int HostCode = 0x0c;

    // No line of input runs past this byte.
    private const int EndOfLine = 0xff;

    private readonly HostDevice _host;
    private long _answer;

    private enum IoTarget
    {
        Input = 0x00,
        Output = 0x01,
        Error = 0x02,
        FileInput = 0x64,
        FileOutput = 0x65,
        Close = 0xc8,
        Report = 0xff,
    }

    /// <summary>
    /// What compiled code calls when r10 is written. It runs the commands that hot loops give, which write the output
    /// or read the clock or a random number. Where the interpreter has to act, it does nothing and returns false.
    /// </summary>
    [HotPath]
    public bool TryCommand(ulong command, long data)
    {
        _answer = data;
        if (Field(command, 0) != IoCode || (IoTarget)Field(command, 1) != IoTarget.Output)
        {
            return command == 0 || (Field(command, 0) == HostCode && _host.TryRead(Field(command, 1), ref _answer));
        }

        _file?.Close();
        return Output.TryWrite(BytesOf((ulong)data, stackalloc byte[sizeof(ulong)]));
    }

    /// <summary>The value of r11 after <see cref="TryCommand"/>.</summary>
    [HotPath]
    public long LastAnswer() => _answer;

    private static ReadOnlySpan<byte> BytesOf(ulong word, Span<byte> buffer)
    {
        BinaryPrimitives.WriteUInt64BigEndian(buffer, word);
        return buffer;
    }

    /// <summary>So many bytes of a command, from the one at an index, counted from the highest.</summary>
    private static uint Field(ulong command, int index, int bytes = 1) =>
        (uint)(command << (8 * index) >> (64 - (8 * bytes)));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool RunCommand(Core* core)
    {
        ulong command = (ulong)core->R[CommandRegister];
        ref long data = ref core->R[DataRegister];
        bool done = Field(command, 0) switch
        {
            IoCode => RunIo(command, ref data),
            HostCode => _host.TryRead(Field(command, 1), ref data) || Fail(Cause.UnknownCommand, command),
            NetworkCode => Fail(Cause.Network),
            HeapCode => Fail(Cause.Heap),
            _ => Fail(Cause.UnknownDevice, command),
        };

        // A command that ended the run stays, for the message to show.
        core->R[CommandRegister] = done ? 0 : (long)command;
        return done;
    }

    private bool RunIo(ulong command, ref long data)
    {
        var target = (IoTarget)Field(command, 1);
        if (target is IoTarget.Input or IoTarget.Output or IoTarget.Error or IoTarget.Close)
        {
            _file?.Close();
        }

        ReadOnlySpan<byte> bytes = BytesOf((ulong)data, stackalloc byte[sizeof(ulong)]);
        return target switch
        {
            IoTarget.Input => ReadLine(Field(command, 2, bytes: 4), (int)Field(command, 6), ref data),
            IoTarget.Output => Write(_at, bytes),
            IoTarget.Error => WriteError(bytes),
            IoTarget.FileInput => RunFileInput(command, ref data),
            IoTarget.FileOutput => RunFileOutput(command, bytes, ref data),
            IoTarget.Close => true,
            IoTarget.Report => Answer((long)File.State, out data),
            _ => Fail(Cause.UnknownCommand, command),
        };
    }

    private bool ReadLine(uint limit, int terminator, ref long data)
    {
        uint kept = 0;
        for (int next = Input.Read();
            next is not (GuestInput.End or EndOfLine) && next != terminator;
            next = Input.Read())
        {
            if (kept < limit)
            {
                if (!PushInput((byte)next))
                {
                    return false;
                }

                kept++;
            }
        }

        if (Input.WasInterrupted)
        {
            Interrupt(_at);
            return false;
        }

        return Answer(kept, out data);
    }

    private bool PushInput(byte value) =>
        GlobalSize < StackBytes ? WriteAt(Memory + GlobalSize++, 1, value) : Fail(Cause.InputOverflow);

    private bool WriteError(ReadOnlySpan<byte> bytes)
    {
        Output.Flush();
        int allowed = Output.Spend(bytes.Length);
        Errors.Write(bytes[..allowed]);
        return AllFitted(allowed, bytes.Length);
    }

    /// <summary>Ends the run if the output limit cut a write short.</summary>
    private bool AllFitted(int allowed, int wanted)
    {
        if (allowed < wanted)
        {
            EndOutput(_at);
        }

        return allowed == wanted;
    }

    private static bool Answer(long value, out long data)
    {
        data = value;
        return true;
    }
}

using System.Diagnostics.CodeAnalysis;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Tools.Debugging;

/// <summary>A program under a debugger: its machine and history, which a restart replaces, and its values.</summary>
internal sealed class Debuggee : IDisposable
{
    // Quicker than the eye, for a program that prints as it runs.
    private const int FlushMilliseconds = 30;

    private readonly DebugTarget _target;
    private readonly Stream _output;
    private readonly Stream _error;
    private readonly Func<byte[]?> _readTyped;
    private readonly Timer _flusher;
    private InputTape _input;
    private uint _framePlace;
    private ulong[]? _frameRegisters;

    /// <param name="readTyped">Waits for typed input, as <see cref="InputTape"/> asks for it.</param>
    public Debuggee(DebugTarget target, Stream output, Stream error, Func<byte[]?> readTyped)
    {
        (_target, _output, _error, _readTyped) = (target, output, error, readTyped);
        Program = RecoveredSource.Of(target.Program);
        Texts = new SourceTexts(Program);
        Inspector = Program.Guest.Inspector;
        Start();
        _flusher = new Timer(_ => Machine.Output.Flush(), null, FlushMilliseconds, FlushMilliseconds);
    }

    /// <summary>The program; an image has the source of its disassembly.</summary>
    public LoadedProgram Program { get; }

    public SourceTexts Texts { get; }

    public Inspector Inspector { get; }

    public Machine Machine { get; private set; }

    public Timeline Timeline { get; private set; }

    /// <summary>The instruction that is next, or that ended the run.</summary>
    public uint Here => Machine.Ending?.Address ?? Machine.Pc;

    /// <summary>Where each function under way has got to, the innermost first.</summary>
    public IEnumerable<uint> Frames =>
        (Inspector.KnowsCalls ? Machine.Backtrace() : Calls().Select(call => call.Site)).Prepend(Here);

    /// <summary>The index of the frame whose registers are read: an outer one's are those of its call.</summary>
    public int Frame { get; private set; }

    /// <summary>Where the function of that frame has got to.</summary>
    public uint FramePlace => Frame == 0 ? Here : _framePlace;

    public void Select(long frame)
    {
        if (frame == Frame)
        {
            return;
        }

        _framePlace = frame is >= 0 and <= int.MaxValue && Frames.Skip((int)frame).Take(1).ToArray() is [uint place]
            ? place
            : throw new CommandException(
                frame < 0 ? "this is the innermost frame" : $"the outermost frame is #{Frames.Count() - 1}");
        Frame = (int)frame;
        _frameRegisters = Frame == 0 || Inspector.KnowsCalls ? null : Calls().ElementAt(Frame - 1).Registers;
    }

    /// <summary>The addresses of the stack's cells as the selected frame had them, the last pushed first.</summary>
    public IEnumerable<uint> Stack() => Inspector.StackPointer is { } pointer
        ? Inspector.Stack(Machine).Where(cell => cell > Read(new Slot(Storage.Register, (uint)pointer)))
        : Inspector.Stack(Machine);

    /// <summary>The cells of the stack that hold the return address of a call under way.</summary>
    public HashSet<long> ReturnCells() => Inspector.StackPointer is not { } pointer ? [] :
    [
        // A call pushes it at once. Around a call by a jump, the caller has just done so or the callee is about to.
        .. from call in Calls()
           from cell in (long[])[(long)call.Registers[pointer], (long)call.Registers[pointer] + 1]
           where cell < Machine.Layout.Cells && Machine.Code.ValueOf((uint)cell) == call.Site + 1
           select cell,
    ];

    public void Restart()
    {
        Select(0);
        Machine.Dispose();
        Start();
    }

    /// <summary>Goes on by one instruction, unless the run has ended or the instruction's read is called off.</summary>
    public bool TryAdvance()
    {
        bool hasMoved = Timeline.TryAdvance();
        if (!_input.WasCalledOff)
        {
            return hasMoved;
        }

        _input.WasCalledOff = false;
        Timeline.TryRewind();
        Timeline.DropFuture();
        return false;
    }

    public int BytesOf(Slot slot) => slot.Count * slot.Storage switch
    {
        Storage.Register => Machine.RegisterBytes,
        Storage.Cell => Machine.CellBytes(),
        _ => sizeof(uint),
    };

    public bool Has(Slot slot) => slot.Count > 0 && BytesOf(slot) <= sizeof(ulong) && slot.Storage switch
    {
        Storage.Register => slot.Index + slot.Count <= Machine.RegisterCount,
        Storage.Cell => slot.Index + slot.Count <= Machine.Layout.Cells,
        _ => slot.Count == 1,
    };

    /// <summary>The slot that starts at the same place and is as wide as a double.</summary>
    public Slot Widen(Slot slot) => slot with { Count = sizeof(double) / BytesOf(slot with { Count = 1 }) };

    public ulong Read(Slot slot)
    {
        ulong value = 0;
        for (uint part = 0; part < slot.Count; part++)
        {
            value |= slot.Storage switch
            {
                Storage.Register =>
                    _frameRegisters?[slot.Index + part] ?? Machine.GetRegister((int)(slot.Index + part)),
                Storage.Cell => Machine.Code.ValueOf(slot.Index + part),
                Storage.Counter => Frame == 0 ? Machine.Pc : _framePlace,
                _ => Machine.Flags,
            } << (8 * BytesOf(slot with { Count = (int)part }));
        }

        return value;
    }

    /// <param name="value">For the flags, an index into <see cref="Inspector.FlagStates"/>.</param>
    public void Write(Slot slot, ulong value)
    {
        if (slot.Storage == Storage.Cell)
        {
            Write((int)slot.Index << Machine.Layout.CellShift, BitConverter.GetBytes(value)[..BytesOf(slot)]);
            return;
        }

        if (Frame > 0)
        {
            throw new CommandException("an outer frame's registers are those of the past", "set them in frame 0");
        }

        Edit(slot.Storage switch
        {
            Storage.Counter => () => Machine.Pc = (uint)value,
            Storage.Flags => () => Inspector.SetFlags(Machine, (int)value),
            _ => SetRegisters,
        });

        void SetRegisters()
        {
            for (int part = 0; part < slot.Count; part++)
            {
                Machine.SetRegister((int)slot.Index + part, value >> (8 * Machine.RegisterBytes * part));
            }
        }
    }

    /// <param name="offset">In bytes from the first cell.</param>
    public void Write(int offset, byte[] bytes) => Edit(() => Timeline.Store(offset, bytes));

    public void Dispose()
    {
        _flusher.Dispose();
        Machine.Dispose();
    }

    [MemberNotNull(nameof(Machine), nameof(Timeline), nameof(_input))]
    private void Start()
    {
        _input = new InputTape(_target.Input is null ? _readTyped : () => []);
        _input.Write(_target.Input);
        _input.Position = 0;

        // A guest that waits for a signal could not be brought back to the prompt.
        var console = new GuestConsole(_input, _output, _error);
        Machine = Program.Image.Start(_target.Settings with { Unattended = true }, console);
        Timeline = new Timeline(Machine, Inspector);
    }

    private IEnumerable<Call> Calls()
    {
        // A fault may be blamed on an earlier instruction, such as a 'ret' that has already left its function.
        for (Call? call = Timeline.CallAt(Here); call is not null; call = call.Outer)
        {
            yield return call;
        }
    }

    private void Edit(Action change)
    {
        if (Machine.Ending is { } ending)
        {
            if (ending.Kind != EndingKind.Fault || !Timeline.Trail().Contains(ending.Address))
            {
                throw new CommandException("the program has ended", "step back, or restart it");
            }

            // A fault is shown on the instruction to blame, so a change is meant to give that one another try.
            while (Timeline.TryRewind() && Machine.Pc != ending.Address)
            {
            }
        }

        Timeline.Edit(change);
    }
}

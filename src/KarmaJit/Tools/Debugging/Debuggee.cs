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

    /// <param name="readTyped">Waits for typed input, as <see cref="InputTape"/> asks for it.</param>
    public Debuggee(DebugTarget target, Stream output, Stream error, Func<byte[]?> readTyped)
    {
        (_target, _output, _error, _readTyped) = (target, output, error, readTyped);
        Program = RecoveredSource.Of(target.Program);
        Inspector = Program.Guest.Inspector;
        Start();
        _flusher = new Timer(_ => Machine.Output.Flush(), null, FlushMilliseconds, FlushMilliseconds);
    }

    /// <summary>The program; an image has the source of its disassembly.</summary>
    public LoadedProgram Program { get; }

    public Inspector Inspector { get; }

    public Machine Machine { get; private set; }

    public Timeline Timeline { get; private set; }

    /// <summary>The instruction that is next, or that ended the run.</summary>
    public uint Here => Machine.Ending?.Address ?? Machine.Pc;

    public void Restart()
    {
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
                Storage.Register => Machine.GetRegister((int)(slot.Index + part)),
                Storage.Cell => Machine.Code.ValueOf(slot.Index + part),
                Storage.Counter => Machine.Pc,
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

using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>The Nabla machine's state, and how it shows itself in messages.</summary>
internal sealed unsafe partial class NablaMachine : Machine
{
    public const int Registers = 16;

    /// <summary>
    /// A value in this register is a device command, and <see cref="DataRegister"/> carries its data.
    /// </summary>
    public const int CommandRegister = 10;
    public const int DataRegister = 11;

    /// <summary>The most that the global stack, or one local stack, holds.</summary>
    public const int StackBytes = 10_000;

    /// <summary>
    /// The most that one context's calls take, with their local stacks: a million calls that have none.
    /// </summary>
    public const int MaxCallBytes = 8 << 20;

    // Memory holds the global stack from address 0, and then the resident context's stack.
    public const int LocalsAddress = 10_240;
    public const int MemoryBytesInAll = LocalsAddress + MaxCallBytes + Context.Headroom;

    public const int GlobalSizeOffset = ReservedOffset - sizeof(long);
    public const int CoreOffset = GlobalSizeOffset - Core.Bytes;

    private readonly NablaImage _image;
    private readonly uint _callLimit;

    public NablaMachine(NablaImage image, RunSettings settings, GuestConsole console)
        : base(image, LayoutOf(image), settings, console)
    {
        _image = image;
        _callLimit = CallLimitOf(settings);
        _host = new HostDevice(settings.Seed);
        foreach (Constant constant in image.Constants)
        {
            constant.Bytes.CopyTo(MemoryBytes[(int)GlobalSize..]);
            GlobalSize += (uint)constant.Bytes.Length;
        }

        _contexts.Add(_running = new Context(number: 0, image.Entry));
        MakeResident();
    }

    public override uint Pc { get => _running.Core->Pc; set => _running.Core->Pc = value; }

    public override int RegisterCount => Registers;

    public override int RegisterBytes => sizeof(long);

    /// <summary>
    /// Compiled code knows one context, and takes r10 to be zero. Only a user can leave a command there.
    /// </summary>
    public override bool NeedsInterpreter => _takingTurns || _running.Core->R[CommandRegister] != 0;

    private ref uint GlobalSize => ref *(uint*)(State + GlobalSizeOffset);

    public static MemoryLayout LayoutOf(NablaImage image) =>
        new(MemoryBytesInAll, CellShift: 0, CodeEnd: 0, (uint)image.Code.Length);

    /// <summary>The highest <see cref="Core.Base"/> that a call may reach.</summary>
    public static uint CallLimitOf(RunSettings settings) =>
        (uint)Math.Min(settings.MaxStack, MaxCallBytes / sizeof(long)) * sizeof(long);

    /// <summary>A register of the context whose turn it is or, once the run has ended, of the first context.</summary>
    public override ulong GetRegister(int index) => (ulong)(
        Ending is null ? _running.Core->R[index]
            : _contexts[0].Number == 0 ? _contexts[0].Core->R[index]
            : _firstAtItsEnd.R[index]);

    public override void SetRegister(int index, ulong value) => _running.Core->R[index] = (long)value;

    public override string? InstructionAt(uint address) => address < _image.Code.Length ? _image.TextAt(address) : null;

    public override string OperandsAt(uint address)
    {
        Instruction i = _image.Code[address];
        int named = (1 << i.Destination) | (1 << i.LeftRegister) | (1 << i.RightRegister);
        var operands = new List<string>();
        for (int register = 0; register < Registers; register++)
        {
            long value = _running.Core->R[register];
            if ((named >> register & 1) != 0)
            {
                operands.Add(register == CommandRegister
                    ? $"r{register}=0x{value:x16}"
                    : FormattableString.Invariant($"r{register}={value}"));
            }
        }

        if (i.UsesStack)
        {
            operands.Add($"size({i.StackName})={SizeOf(i, _running.Core)}");
        }

        if (_created > 1)
        {
            operands.Add($"context={_running.Number}");
        }

        return string.Join(' ', operands);
    }

    public override IEnumerable<uint> Backtrace()
    {
        var calls = new List<uint>();
        for (uint localBase = _running.Core->Base; localBase != 0;)
        {
            Frame frame = *FrameBelow(localBase);
            calls.Add(Math.Max(frame.ReturnAddress, 1) - 1);
            localBase -= Frame.Bytes + frame.CallerSize;
        }

        // Between store-roi and its call, the frame exists and the call has not been made.
        return calls.Count > 0 && calls[0] == (Ending?.Address ?? Pc) && _image.Code[calls[0]].Opcode == Opcode.Call
            ? calls[1..]
            : calls;
    }

    protected override void Dispose(bool disposing)
    {
        _contexts.ForEach(context => context.Dispose());
        if (disposing)
        {
            _file?.Dispose();
        }

        base.Dispose(disposing);
    }
}

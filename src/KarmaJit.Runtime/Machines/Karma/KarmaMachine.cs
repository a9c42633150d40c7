using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>The Karma computer's state, and how it shows itself in messages.</summary>
internal sealed unsafe partial class KarmaMachine : Machine
{
    public const int Registers = 16;
    public const int FramePointer = 13;
    public const int StackPointer = 14;
    public const int InstructionPointer = 15;

    // Registers end close to memory, where compiled code reaches them with one-byte displacements.
    public const int RegistersOffset = OrderOffset - (Registers * sizeof(uint));
    public const int OrderOffset = ReservedOffset - sizeof(long);

    /// <summary>The value of <see cref="Order"/> before the first comparison, when no flag is set.</summary>
    public const long NotCompared = long.MinValue;

    private const uint Words = KarmaImage.MemoryWords;

    private readonly KarmaImage _image;
    private readonly Dialect _dialect;
    private readonly Protection _protection;
    private readonly uint* _r;
    private readonly uint* _memory;
    private StackWalker? _walker;

    public KarmaMachine(KarmaImage image, RunSettings settings, GuestConsole console)
        : base(image, LayoutOf(image), settings, console)
    {
        _image = image;
        _dialect = image.Dialect;
        _protection = new Protection(image, settings);
        _r = (uint*)(State + RegistersOffset);
        _memory = (uint*)Memory;
        fixed (uint* words = image.Words)
        {
            Buffer.MemoryCopy(words, _memory, Words * sizeof(uint), image.Words.Length * sizeof(uint));
        }

        _r[FramePointer] = _dialect.HasFrames ? image.Stack : 0;
        _r[StackPointer] = image.Stack;
        _r[InstructionPointer] = image.Entry;
        Order = NotCompared;
    }

    public override uint Pc { get => _r[InstructionPointer]; set => _r[InstructionPointer] = value; }

    public override int RegisterCount => Registers;

    public override int RegisterBytes => sizeof(uint);

    /// <summary>From bit 0 up: equal, not equal, greater, less, greater or equal, less or equal.</summary>
    public override uint Flags => Order switch
    {
        NotCompared => 0u,
        0 => 0b110001u,
        > 0 => 0b010110u,
        < 0 => 0b101010u,
    };

    public override bool HasReadFailed { get => _scanner?.HasFailed == true; set => Scanner.HasFailed = value; }

    /// <summary>The flags, kept as a number with the sign of the last comparison: one subtraction builds it.</summary>
    private ref long Order => ref *(long*)(State + OrderOffset);

    public static MemoryLayout LayoutOf(KarmaImage image) => new(Words, CellShift: 2, image.CodeSize, image.CodeSize);

    public override ulong GetRegister(int index) => _r[index];

    public override void SetRegister(int index, ulong value) => _r[index] = (uint)value;

    public override string? InstructionAt(uint address)
    {
        // An empty cell decodes as a halt that nobody wrote.
        return address < Words && _dialect.Decode(InstructionWord(address)) is var instruction
            && !(instruction.Opcode == Opcode.Halt && address >= _image.CodeSize && address == Ending?.Address)
            ? instruction.ToString()
            : null;
    }

    public override string? NamedInstructionAt(uint address, SourceMap? map) => InstructionAt(address) is null
        ? null
        : _dialect.Decode(InstructionWord(address))
            .ToString(target => map?.NameOf(target) ?? _image.FormatAddress(target));

    public override bool HoldsAddress(int register) =>
        register >= StackPointer || (register == FramePointer && _dialect.HasFrames);

    public override string OperandsAt(uint address)
    {
        Instruction instruction = _dialect.Decode(InstructionWord(address));
        int shown = instruction.Opcode switch
        {
            Opcode.Unknown => 0,
            Opcode.Push or Opcode.Pop => instruction.Named | (1 << StackPointer),
            >= Opcode.Prc => instruction.Named | (1 << StackPointer) | (_dialect.HasFrames ? 1 << FramePointer : 0),
            _ => instruction.Named,
        };
        var operands = new List<string>();
        for (int register = 0; register < Registers; register++)
        {
            if ((shown >> register & 1) != 0)
            {
                uint value = _r[register];
                operands.Add($"r{register}={(HoldsAddress(register) ? _image.FormatAddress(value) : value)}");
            }
        }

        return string.Join(' ', operands);
    }

    public override long CellsToSearch =>
        _dialect.HasFrames ? 0 : Math.Clamp((long)_image.Stack - StackTop, 0, Words);

    public override IEnumerable<uint> Backtrace() => (_walker ??= new(_image, Code.ValueOf, InstructionWord))
        .Calls(Ending?.Address ?? Pc, _r[StackPointer], _r[FramePointer]);
}

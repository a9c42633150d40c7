using KarmaJit.Bench.RiscV;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Bench;

/// <summary>Encodes a RISC-V program without a cross compiler, and runs its lowering on the interpreter.</summary>
internal sealed class RiscVProgram
{
    public const int DataStart = 0x40000;

    private const int PutChar = 0x1000_0000;
    private const int Exit = PutChar + 4;
    private const int Show = Exit + 4;

    // The lowering replaces the bodies of the first two functions.
    private readonly List<int> _words = [0, 0];
    private readonly int _main;

    public RiscVProgram()
    {
        for (int shift = 28; shift >= 0; shift -= 4)
        {
            Immediate(5, X.A0, X.S0, shift).Immediate(7, X.A0, X.A0, 15).Immediate(0, X.A0, X.A0, 'a').Call(PutChar);
        }

        Emit(Opcode.Jalr, 0, X.Zero, X.Ra, 0);
        _main = Here;
    }

    public int Here => PutChar + (4 * _words.Count);

    public List<int> Data { get; } = [];

    public List<Relocation> Relocations { get; } = [];

    public RiscVProgram Emit(Opcode opcode, int funct3, X rd, X rs1, int top) =>
        Word((top << 20) | ((int)rs1 << 15) | (funct3 << 12) | ((int)rd << 7) | (int)opcode);

    public RiscVProgram Immediate(int funct3, X rd, X rs1, int value) => Emit(Opcode.Immediate, funct3, rd, rs1, value);

    public RiscVProgram Register(int funct7, int funct3, X rd, X rs1, X rs2) =>
        Emit(Opcode.Register, funct3, rd, rs1, (funct7 << 5) | (int)rs2);

    /// <summary>A store, or a branch forwards, whose offset is below 32.</summary>
    public RiscVProgram TwoSources(Opcode opcode, int funct3, X rs1, X rs2, int offset) =>
        Emit(opcode, funct3, (X)offset, rs1, (int)rs2);

    public RiscVProgram Set(X rd, int value) =>
        Word(((value + 0x800) & ~0xfff) | ((int)rd << 7) | (int)Opcode.Lui).Immediate(0, rd, rd, value);

    public RiscVProgram Print(X register) => Immediate(0, X.S0, register, 0).Call(Show);

    public string Source(bool framed)
    {
        (int Address, string Name)[] functions =
            [(PutChar, "karma_putchar"), (Exit, "_exit"), (Show, "show"), (_main, "main")];
        Set(X.A0, 0).Call(Exit);
        var program = new LinkedProgram(
            _main,
            [.. _words.Select((word, index) => new Instruction(PutChar + (4 * index), word))],
            functions.ToLookup(function => function.Address, function => function.Name),
            DataStart,
            [.. Data],
            [.. Relocations]);
        return new KarmaWriter(program, framed).Write();
    }

    /// <summary>The values that it printed.</summary>
    public int[] Run(bool framed)
    {
        CommandResult result = Command.Run(["run", "-", "--engine", "interpreter"], Source(framed));
        Assert.Equal((0, ""), (result.Status, result.Error));
        return [.. result.Output.Chunk(8).Select(digits => digits.Aggregate(0, (sum, c) => (sum << 4) + c - 'a'))];
    }

    private RiscVProgram Call(int target)
    {
        int by = target - Here;
        int offset = (by >> 20 << 31) | ((by & 0x7fe) << 20) | ((by & 0x800) << 9) | (by & 0xff000);
        return Word(offset | ((int)X.Ra << 7) | (int)Opcode.Jal);
    }

    private RiscVProgram Word(int word)
    {
        _words.Add(word);
        return this;
    }
}

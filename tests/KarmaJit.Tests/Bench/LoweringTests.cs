using KarmaJit.Bench.RiscV;

namespace KarmaJit.Tests.Bench;

public sealed class LoweringTests
{
    private static readonly int[] Edges = [1, -1, 37, -2048, int.MinValue, int.MaxValue];

    // Apart, overlapping in each way, zero, and living in memory.
    private static readonly (X D, X A, X B)[] Spellings =
        [(X.A0, X.A1, X.A2), (X.A1, X.A1, X.A2), (X.A2, X.A1, X.A2), (X.A2, X.Zero, X.A2), (X.Gp, X.T1, X.T2)];

    private static readonly Dictionary<string, (int Funct7, int Funct3, Func<int, int, int> Result)> Operations = new()
    {
        ["add"] = (0, 0, (a, b) => a + b),
        ["sub"] = (32, 0, (a, b) => a - b),
        ["sll"] = (0, 1, (a, b) => a << b),
        ["slt"] = (0, 2, (a, b) => a < b ? 1 : 0),
        ["sltu"] = (0, 3, (a, b) => (uint)a < (uint)b ? 1 : 0),
        ["xor"] = (0, 4, (a, b) => a ^ b),
        ["srl"] = (0, 5, (a, b) => a >>> b),
        ["sra"] = (32, 5, (a, b) => a >> b),
        ["or"] = (0, 6, (a, b) => a | b),
        ["and"] = (0, 7, (a, b) => a & b),
        ["mul"] = (1, 0, (a, b) => a * b),
        ["mulh"] = (1, 1, (a, b) => (int)(((long)a * b) >> 32)),
        ["mulhsu"] = (1, 2, (a, b) => (int)(((long)a * (uint)b) >> 32)),
        ["mulhu"] = (1, 3, (a, b) => (int)(((ulong)(uint)a * (uint)b) >> 32)),
        ["div"] = (1, 4, (a, b) => (int)((long)a / b)),
        ["divu"] = (1, 5, (a, b) => (int)((uint)a / (uint)b)),
        ["rem"] = (1, 6, (a, b) => (int)((long)a % b)),
        ["remu"] = (1, 7, (a, b) => (int)((uint)a % (uint)b)),
    };

    public static TheoryData<string> OperationNames => [.. Operations.Keys];

    private static IEnumerable<(int A, int B)> Pairs => Edges.SelectMany(_ => Edges, (a, b) => (a, b));

    [Theory]
    [MemberData(nameof(OperationNames))]
    public void Arithmetic_gives_RISC_Vs_result_in_any_registers(string name)
    {
        (int funct7, int funct3, Func<int, int, int> result) = Operations[name];
        (var program, var expected) = (new RiscVProgram(), new List<int>());
        foreach ((int a, int b) in Pairs)
        {
            foreach ((X d, X first, X second) in Spellings)
            {
                program.Set(first, a).Set(second, b).Register(funct7, funct3, d, first, second).Print(d);
                expected.Add(result(first == X.Zero ? 0 : a, b));
            }

            if (funct7 != 1 && name != "sub")
            {
                int immediate = funct3 is 1 or 5 ? (funct7 << 5) | (b & 31) : b << 20 >> 20;
                program.Set(X.A1, a).Immediate(funct3, X.A2, X.A1, immediate).Print(X.A2);
                expected.Add(result(a, immediate));
            }
        }

        Assert.Equal(expected, program.Run(framed: funct3 % 2 == 0));
    }

    [Fact]
    public void Branches_tell_the_signed_order_from_the_unsigned()
    {
        (var program, var expected) = (new RiscVProgram(), new List<int>());
        foreach ((int a, int b) in Pairs.Concat(Edges.Select(a => (a, 0))))
        {
            (int Funct3, bool Taken)[] branches =
                [(0, a == b), (1, a != b), (4, a < b), (5, a >= b), (6, (uint)a < (uint)b), (7, (uint)a >= (uint)b)];
            foreach ((int funct3, bool taken) in branches)
            {
                program.Set(X.T2, a).Set(X.A2, b).Set(X.A3, 1)
                    .TwoSources(Opcode.Branch, funct3, X.T2, b == 0 ? X.Zero : X.A2, 8)
                    .Immediate(0, X.A3, X.Zero, 0).Print(X.A3);
                expected.Add(taken ? 1 : 0);
            }
        }

        Assert.Equal(expected, program.Run(framed: false));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bytes_and_halves_are_parts_of_a_cell(bool onStack)
    {
        X pointer = onStack ? X.Sp : X.A1;
        var program = new RiscVProgram { Data = { 0, 0x11223344 } };
        program.Set(X.A1, RiscVProgram.DataStart).Immediate(0, pointer, X.A1, 0).Set(X.A2, 0x7788_99aa)
            .TwoSources(Opcode.Store, 0, pointer, X.A2, 5)
            .TwoSources(Opcode.Store, 1, pointer, X.A2, 6);
        foreach ((int funct3, int offset) in new[] { (2, 4), (0, 5), (4, 5), (1, 6), (5, 6), (0, 4) })
        {
            program.Emit(Opcode.Load, funct3, X.A3, pointer, offset).Print(X.A3);
        }

        Assert.Equal([unchecked((int)0x99aa_aa44), -0x56, 0xaa, -0x6656, 0x99aa, 0x44], program.Run(framed: true));
    }

    [Fact]
    public void A_jump_table_follows_the_code_that_it_points_at()
    {
        var program = new RiscVProgram();
        program.Set(X.A1, RiscVProgram.DataStart).Emit(Opcode.Load, 2, X.A1, X.A1, 0)
            .Emit(Opcode.Jalr, 0, X.Zero, X.A1, 0)
            .Set(X.A2, 1).Print(X.A2);
        program.Data.Add(program.Here);
        program.Relocations.Add(new Relocation(RiscVProgram.DataStart, RelocationKind.Absolute, program.Here));
        Assert.Equal([2], program.Set(X.A2, 2).Print(X.A2).Run(framed: false));
    }
}

using static KarmaJit.Bench.RiscV.Idioms;

namespace KarmaJit.Bench.RiscV;

/// <summary>Turns each instruction of a program into a few of Karma's.</summary>
internal sealed class Lowering(LinkedProgram program, bool framed)
{
    private const string Illegal = ".word 0xff000000";

    // By a branch's funct3. The signed and the unsigned order differ in the comparison alone.
    private static readonly string[] Jumps = ["jeq", "jne", "", "", "jl", "jge", "jl", "jge"];

    private readonly Registers _registers = new(framed);
    private readonly Dictionary<int, int?> _codeAddresses = CodeAddresses(program);

    public IEnumerable<(int Address, string[] Lines)> Lower()
    {
        bool replaced = false;
        int? returnSlot = null;
        foreach (Instruction i in program.Code)
        {
            string[] opening = [];
            if (program.Functions.Contains(i.Address))
            {
                string[]? replacement = Find(i.Address, name => Library.Replacement(name, framed));
                (replaced, returnSlot) = (replacement is not null, null);
                opening = replacement ?? Find(i.Address, Library.QuickPath) ?? [];
            }

            // Karma's call has saved the return address already.
            returnSlot ??= i is { Opcode: Opcode.Store, Rs1: X.Sp, Rs2: X.Ra } ? i.Value : null;
            bool movesReturnAddress = i.Rs1 == X.Sp && i.Value == returnSlot
                && i is { Opcode: Opcode.Store, Rs2: X.Ra } or { Opcode: Opcode.Load, Rd: X.Ra };
            yield return (i.Address, [.. opening, .. replaced || movesReturnAddress ? [] : Lower(i)]);
        }
    }

    /// <summary>Maps the first of two instructions that form an address of code to it, and the other to null.</summary>
    private static Dictionary<int, int?> CodeAddresses(LinkedProgram program)
    {
        var firsts = program.Relocations
            .Where(r => r.Kind is RelocationKind.High or RelocationKind.RelativeHigh && program.IsCode(r.Target))
            .ToDictionary(r => r.Place, r => (int?)r.Target);
        var seconds = program.Relocations
            .Where(r => r.Kind == RelocationKind.Low
                ? program.IsCode(r.Target)
                : r.Kind == RelocationKind.RelativeLow && firsts.ContainsKey(r.Target))
            .ToDictionary(r => r.Place, _ => (int?)null);
        return firsts.Concat(seconds).ToDictionary();
    }

    private string[]? Find(int function, Func<string, string[]?> table) =>
        program.Functions[function].Select(table).FirstOrDefault(lines => lines is not null);

    private string[] Lower(Instruction i) => i switch
    {
        { Opcode: Opcode.Jal } when Find(i.Value, Library.Inline) is { } inline =>
            [.. inline, .. If(i.Rd == X.Zero, "ret 0")],
        { Opcode: Opcode.Jalr, Rd: X.Zero, Rs1: X.Ra } => ["ret 0"],
        { Opcode: Opcode.Immediate, Funct3: 0, Rs1: X.Sp, Rd: X.Sp } when i.Value % 4 == 0 =>
            [i.Value > 0 ? $"addi {Stack} {i.Value / 4}" : $"subi {Stack} {-i.Value / 4}"],
        { Opcode: Opcode.Immediate, Funct3: 0, Rs1: X.Sp } when _registers.Home(i.Rd) is { } d =>
            [.. Copy(d, Stack), $"shli {d} 2", .. If(i.Value != 0, $"addi {d} {i.Value}")],
        _ => WithLoans(i),
    };

    private string[] WithLoans(Instruction i)
    {
        (Func<X?, string?> name, List<string> before, List<string> after) = _registers.Borrow(i);
        return [.. before, .. Work(i, name(i.Rd) ?? C, name(i.Rs1), name(i.Rs2)), .. after, .. Jump(i)];
    }

    private string[] Work(Instruction i, string d, string? a, string? b) => i.Opcode switch
    {
        _ when _codeAddresses.TryGetValue(i.Address, out int? to) => to is null ? Copy(d, a) : [$"la {d} @{to}"],
        Opcode.Lui or Opcode.Auipc => Constant(d, i.Value),
        Opcode.Load => Accesses.Load(i, d, a),
        Opcode.Store => Accesses.Store(i, a, b),
        Opcode.Immediate => Arithmetic.WithImmediate(i, d, a),
        Opcode.Register => Arithmetic.OnRegisters(i, d, a, b),
        Opcode.Branch when TestsSign(i) => [.. Copy(A, a), .. TestSign(A)],
        Opcode.Branch => Compare(a, b, signed: i.Funct3 is 4 or 5),
        Opcode.Jal => If(i.Rd is not (X.Zero or X.Ra), $"la {d} @{i.Address + 4}"),
        Opcode.Jalr => Copy(Pointer(i), a),
        _ => [Illegal],
    };

    // It comes last, when what was borrowed has been given back.
    private string[] Jump(Instruction i) => i.Opcode switch
    {
        Opcode.Branch when TestsSign(i) => [$"{(Jumps[i.Funct3] == "jl" ? "jne" : "jeq")} @{i.Value}"],
        Opcode.Branch => [$"{Jumps[i.Funct3]} @{i.Value}"],
        Opcode.Jal when i.Rd == X.Ra => [.. If(framed, "prc 0"), $"calli @{i.Value}"],
        Opcode.Jal => [$"jmp @{i.Value}"],
        Opcode.Jalr when i.Rd == X.Ra => [.. If(framed, "prc 0"), $"call {A} {Pointer(i)} 0"],
        Opcode.Jalr => [$"mov r15 {Pointer(i)} 0"],
        _ => [],
    };

    private string Pointer(Instruction jump) => _registers.Home(jump.Rs1) ?? A;

    private static bool TestsSign(Instruction branch) => branch is { Funct3: 4 or 5, Rs2: X.Zero };
}

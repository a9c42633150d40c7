using static KarmaJit.Bench.RiscV.Idioms;

namespace KarmaJit.Bench.RiscV;

/// <summary>
/// Where RISC-V's registers live. Most have a register of Karma's for a home. The others live in memory, and borrow a
/// home for the length of one instruction.
/// </summary>
internal sealed class Registers(bool framed)
{
    // The homes of these are r0, r1 and so on.
    private static readonly X[] Housed = [X.A0, X.A1, X.A2, X.A3, X.A4, X.A5, X.S0, X.S1, X.T0];
    private static readonly X[] InMemory = [X.Ra, X.Gp, X.Tp, X.T1, X.T2];
    private static readonly string[] Borrowed = ["x.borrowed0", "x.borrowed1", "x.borrowed2"];

    /// <summary>The labels of the cells that a program has to declare.</summary>
    public static string[] Variables { get; } = [.. InMemory.Select(Cell), .. Borrowed];

    // The framed dialect needs r13 for itself.
    public string? Home(X? register) =>
        register == X.T1 && !framed ? "r13"
        : register is { } x && Array.IndexOf(Housed, x) is >= 0 and int home ? $"r{home}"
        : null;

    /// <summary>Names every operand of an instruction, given the lines that must stand around it.</summary>
    public (Func<X?, string?> Name, List<string> Before, List<string> After) Borrow(Instruction i)
    {
        X?[] read = [i.Rs2, i is { Opcode: Opcode.Load or Opcode.Store, Rs1: X.Sp } ? null : i.Rs1];
        X? written = i is { Opcode: Opcode.Jal or Opcode.Jalr, Rd: X.Ra } ? null : i.Rd;
        var homeless = read.Append(written).OfType<X>().Where(x => x != X.Zero && Home(x) is null).Distinct().Order();
        var free = Housed.Where(x => x != i.Rd && x != i.Rs1 && x != i.Rs2).Select(x => Home(x)!);
        var loans = new Dictionary<X, string>();
        (List<string> before, List<string> after) = ([], []);
        foreach ((X x, string lent, string saved) in homeless.Zip(free, Borrowed))
        {
            loans[x] = lent;
            before.AddRange([$"store {lent} {saved}", .. If(read.Contains(x), Fetch(x, lent))]);
            after.AddRange([.. If(written == x, PutBack(x, lent)), $"load {lent} {saved}"]);
        }

        return (x => Home(x) ?? loans.GetValueOrDefault(x ?? X.Zero), before, after);
    }

    private static string Cell(X register) => $"x.{register}".ToLowerInvariant();

    private static string[] Fetch(X register, string lent) =>
        register == X.Sp ? [.. Copy(lent, Stack), $"shli {lent} 2"] : [$"load {lent} {Cell(register)}"];

    private static string[] PutBack(X register, string lent) =>
        register == X.Sp ? [.. Copy(Stack, lent), $"shri {Stack} 2"] : [$"store {lent} {Cell(register)}"];
}

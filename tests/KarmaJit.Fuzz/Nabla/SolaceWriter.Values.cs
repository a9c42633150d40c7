namespace KarmaJit.Fuzz.Nabla;

// Operands, arithmetic, stack accesses and device commands.
internal sealed partial class SolaceWriter
{
    private const int Constants = 12;

    private string Register() => $"r{dice.Pick(0, 0, 1, 1, 2, 2, 3, 4, 5, 6, 7, 8, 9, 11)}";

    private string Source() => dice.OneIn(5) ? dice.Pick(Counter, Counter, Zero, "r10") : Register();

    private string Operand() => dice.OneIn(3)
        ? $"${dice.Pick(0, 1, -1, 2, 8, 63, 64, 255, short.MinValue, dice.Below(100), (short)dice.Word())}"
        : Source();

    private string Stack() => dice.Pick("ls", "gs");

    private long Word() => dice.Below(4) switch
    {
        0 => dice.Pick(
            0, 1, -1, long.MinValue, long.MaxValue, int.MinValue, uint.MaxValue, 1L << 32,
            0x7ff0000000000001, -0x7ffffffffedcb),
        1 => BitConverter.DoubleToInt64Bits(
            dice.Pick(1, 1.000009, 1.00001, -2.5, 1e300, 1e-310, double.PositiveInfinity, double.NaN)),
        _ => (long)(((ulong)dice.Word() << 32) | dice.Word()) >> dice.Below(64),
    };

    private void Arithmetic() => Add(dice.Below(12) switch
    {
        0 => $"mov {Register()} {(dice.OneIn(2) ? Source() : $"${(int)dice.Word() >> dice.Below(32)}")}",
        1 => $"not {Register()} {Operand()}",
        _ => dice.Pick("add", "add", "sub", "mul", "div", "lsh", "rsh", "and", "or", "xor")
            + $" {Register()} {Operand()} {Operand()}",
    });

    private void Access()
    {
        // The loop counters lie on the local stack, so it is mostly written at its top.
        string stack = Stack();
        bool stores = dice.OneIn(2);
        int size = stack == "ls" ? _locals : 8 * Constants;
        bool appends = stack == "ls" && stores && !dice.OneIn(4);
        string offset = $"${(appends ? size : dice.Between(0, size) & dice.Pick(~7, ~0))}";
        if (dice.OneIn(3))
        {
            Add(dice.OneIn(4) ? $"size {Scratch} {stack}" : $"and {Scratch} {Source()} {offset}");
            offset = Scratch;
        }

        string width = dice.Pick("b", "w", "w");
        Add(stores ? $"st{width} {offset}({stack}) {Source()}" : $"ld{width} {Register()} {offset}({stack})");
    }

    private void Device()
    {
        Add($"lsh {Scratch} ${dice.Pick(0x0a01, 0x0a01, 0x0a01, 0x0a02, 0x0a00, 0x0aff, 0x0c00, 0x0c14, 0)} $48");
        Add(dice.Pick<string[]>(
            [$"mov r10 {Scratch}"],
            [$"or r10 {Scratch} $8192"],
            [$"mov r0 ${(3 << 16) | (' ' << 8)}", $"add r10 {Scratch} r0"],
            [$"pushw ls {Scratch}", "popw r10 ls"]));
    }
}

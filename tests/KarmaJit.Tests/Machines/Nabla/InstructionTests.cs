namespace KarmaJit.Tests.Machines.Nabla;

public sealed class InstructionTests
{
    [Theory]
    [InlineData("add", long.MaxValue, 1, long.MinValue)]
    [InlineData("sub", 3, 5, -2)]
    [InlineData("mul", 1L << 62, 6, long.MinValue)]
    [InlineData("div", -7, 2, -3)]
    [InlineData("div", 7, -1, -7)]
    [InlineData("div", 7, 0, 0)]
    [InlineData("div", long.MinValue, -1, long.MinValue)]
    [InlineData("div", long.MinValue, 3, long.MinValue / 3)]
    [InlineData("div", 1L << 40, 1024, 1L << 30)]
    [InlineData("lsh", 3, 65, 6)]
    [InlineData("lsh", 1, -1, long.MinValue)]
    [InlineData("rsh", -16, 2, -4)]
    [InlineData("rsh", 16, 64, 16)]
    [InlineData("and", long.MinValue + 7, -2, long.MinValue + 6)]
    [InlineData("or", 5, -32768, -32763)]
    [InlineData("xor", 5, -1, -6)]
    public void Integer_arithmetic_wraps_and_never_traps(string name, long a, long b, long result) =>
        NablaRun.Of(Solace.InMain(
            $"ldw r3 $0(gs) | ldw r4 $8(gs) | {name} r0 r3 r4 | {name} r1 r3 ${b} | mov r2 ${b} | {name} r2 r3 r2",
            $".int64 a {a} | .int64 b {b}")).AssertRegisters(result, result, result);

    [Fact]
    public void Not_flips_a_register_or_a_number() =>
        NablaRun.Of(Solace.InMain("not r0 $-6 | not r1 r0")).AssertRegisters(5, -6);

    [Theory]
    [InlineData("add.d", 1.5, 0.25, 1.75)]
    [InlineData("sub.d", 1.5, 0.25, 1.25)]
    [InlineData("mul.d", 1.5, 0.25, 0.375)]
    [InlineData("div.d", 1.5, 0.25, 6.0)]
    [InlineData("div.d", -1.0, 0.0, double.NegativeInfinity)]
    [InlineData("div.d", 0.0, 0.0, double.NaN)]
    public void Double_arithmetic_is_plain_IEEE(string name, double a, double b, double result) =>
        NablaRun.Of(WithDoubles($"{name} r0 r1 r2", a, b)).AssertRegisters(BitConverter.DoubleToInt64Bits(result));

    [Theory]
    [InlineData(1.0, 2.0, "blt blte bne")]
    [InlineData(2.0, 2.0, "bgte blte beq")]
    [InlineData(2.000009, 2.0, "bgt bgte beq")]
    [InlineData(2.000011, 2.0, "bgt bgte bne")]
    [InlineData(1e300, 1e300, "bgte blte bne")]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity, "bgte blte bne")]
    [InlineData(double.NaN, 1.0, "bne")]
    public void Doubles_are_equal_when_they_are_near(double a, double b, string taken)
    {
        string[] names = ["bgt", "bgte", "blt", "blte", "beq", "bne"];
        NablaRun run = NablaRun.Of(WithDoubles(
            string.Join(" | ", names.Select((name, i) => $"{name}.d r1 r2 l{i} | mov r{3 + i} $1 | l{i}:")), a, b));
        Assert.Equal(taken, string.Join(' ', names.Where((_, i) => run[3 + i] == 0)));
    }

    [Theory]
    [InlineData("ls")]
    [InlineData("gs")]
    public void A_stack_holds_big_endian_words_at_any_alignment(string stack) => NablaRun.Of(Solace.InMain(
        ("mov r4 $305419896 | push S r4 | pushw S r4 | ldb r0 $5(S) | not r4 r4 | mov r5 $1 | stw r5(S) r4 | "
            + "size r1 S | pop r2 S | popw r3 S").Replace("S", stack)))
        .AssertRegisters(0x12, 9, 0x87, 0x78ffffffffedcba9);

    [Theory]
    [InlineData("ls")]
    [InlineData("gs")]
    public void A_word_may_start_at_the_top_of_a_full_stack(string stack) => NablaRun.Of(Solace.InMain(
        "mov r1 $10000 | fill: pushw S r1 | size r0 S | blt r0 r1 fill | stw r1(S) r1 | ldw r2 $10000(S) | size r3 S"
            .Replace("S", stack)))
        .AssertRegisters(10000, 10000, 10000, 10000);

    [Theory]
    [InlineData(
        "again: push ls r0 | jmp again", "ls holds at most 10000 bytes\n    push ls r0         r0=0 size(ls)=10000")]
    [InlineData(
        "push gs r0 | again: pushw gs r0 | jmp again",
        "gs holds at most 10000 bytes\n    pushw gs r0        r0=0 size(gs)=9993")]
    [InlineData("pop r0 ls", "ls holds less than a byte")]
    [InlineData("push gs r0 | popw r0 gs", "gs holds less than a word")]
    [InlineData("push ls r0 | ldb r0 $2(ls)", "load from above the top of ls")]
    [InlineData("mov r1 $-1 | ldw r0 r1(gs)", "load from above the top of gs")]
    [InlineData("lsh r1 $1 $32 | ldw r0 r1(gs)", "load from above the top of gs")]
    [InlineData("stb $1(gs) r0", "store above the top of gs")]
    [InlineData("stw $4294967295(ls) r0", "store above the top of ls")]
    public void Misuse_of_a_stack_is_a_fault(string body, string message) =>
        NablaRun.Of(Solace.InMain(body)).AssertFault(message);

    [Theory]
    [InlineData("fc00000000000000", "unknown opcode 0xfc")]
    [InlineData("ce0000ffffffffff", "mov has no form with ID 2")]
    [InlineData("3b00ff00ffffffff", "ldw has no form with ID 3")]
    [InlineData("dc1200ffffffffff", "0x12 names no stack")]
    [InlineData("7c001000ffffffff", "there is no register r16")]
    [InlineData("e800000001ffffff", "there is no function 1")]
    [InlineData("e400000003ffffff", "target 3 is past the end of function 0")]
    [InlineData("6800000000ffffff", "store-function is not followed by store-roi")]
    [InlineData("6c00000000ffffff", "store-roi does not follow store-function")]
    public void A_bad_word_faults_only_when_it_is_executed(string word, string message)
    {
        NablaRun.Of(Solace.InMain($"nop | .raw {word}"))
            .AssertFault($"fault at 0x0001 (main+1, test.asm:4): {message}");
        NablaRun.Of(Solace.InMain($"ret | .raw {word}")).AssertRegisters(0);
    }

    private static string WithDoubles(string body, double a, double b) => Solace.InMain(
        "ldw r1 $0(gs) | ldw r2 $8(gs) | " + body,
        $".int64 a {BitConverter.DoubleToInt64Bits(a)} | .int64 b {BitConverter.DoubleToInt64Bits(b)}");
}

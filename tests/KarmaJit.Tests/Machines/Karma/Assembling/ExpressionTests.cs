using System.Globalization;
using System.Numerics;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Assembling;

public class ExpressionTests
{
    private const string Names = ".equ size 10\n.equ twice, size * 2\nret 0\nmain: ret 0\na: uint32 1, 2, 3\n";

    [Theory]
    [InlineData("1 + 2 * 3", 7)]
    [InlineData("(1 + 2) * 3", 9)]
    [InlineData("10 - 3 - 2", 5)]
    [InlineData("100 / 5 / 2", 10)]
    [InlineData("-7 / 2", -3)]
    [InlineData("-7 % 2", -1)]
    [InlineData("1 << 2 + 1", 8)]
    [InlineData("-8 >> 1", -4)]
    [InlineData("1 | 6 ^ 3 & 2", 5)]
    [InlineData("~0x0f & 0xff", 0xf0)]
    [InlineData("- - + 010", 8)]
    [InlineData("2*-3", -6)]
    [InlineData("'a' - 'A'", 32)]
    [InlineData("0xffffffffffffffff >> 60", 15)]
    [InlineData("twice+size", 30)]
    [InlineData("PUTCHAR - GETCHAR", 1)]
    public void An_expression_has_the_value_that_it_has_in_C(string expression, int value) =>
        Assert.Equal((uint)value, KarmaSource.Image($".word {expression}\n{Names}end 0").Words[0]);

    [Theory]
    [InlineData("load r0 a+2", "load r0 6")]
    [InlineData("lc r0 size - 1", "lc r0 9")]
    [InlineData("lc r0, -size", "lc r0 -10")]
    [InlineData("lc r0 'A'", "lc r0 65")]
    [InlineData("lc r0 ' '", "lc r0 32")]
    [InlineData("lc r0 ','", "lc r0 44")]
    [InlineData("lc r0 ';'", "lc r0 59")]
    [InlineData("lc r0 ':' # colon", "lc r0 58")]
    [InlineData("lc r0 ';' ; early", "lc r0 59 ;")]
    [InlineData("lc r0 '\\#'", "lc r0 35")]
    [InlineData("lc r0 '\\''", "lc r0 39")]
    [InlineData("lc r0 main", "lc r0 2")]
    [InlineData("loadr r0 r1 a", "loadr r0 r1 4")]
    [InlineData("mov r0 r1 -(size)", "mov r0 r1 -10")]
    [InlineData("jmp . + 2", "jmp 2")]
    [InlineData("ret size", "ret 10")]
    [InlineData("syscall r0 PRINTINT", "syscall r0 102")]
    [InlineData("syscall r0 PRINTINT\n.equ PRINTINT 105", "syscall r0 105")]
    [InlineData(".syscall host\nsyscall r0 200\n.equ host 2 * 100", ".syscall 200\nsyscall r0 200")]
    [InlineData("ret 0\n.stack size * 100", "ret 0\n.stack 1000")]
    public void The_last_operand_may_be_an_expression(string line, string plain) => Assert.Equal(
        KarmaSource.Image($"{plain}\n{Names}end 2").ToFile(),
        KarmaSource.Image($"{line}\n{Names}end main + 0").ToFile());

    [Fact]
    public void Every_system_call_has_the_name_that_the_specification_gives_it() => Assert.Equal(
        [0, 100, 101, 102, 103, 104, 105],
        KarmaSource.Image(".word EXIT, SCANINT, SCANDOUBLE, PRINTINT, PRINTDOUBLE, GETCHAR, PUTCHAR\nend 0").Words);

    [Fact]
    public void The_arithmetic_is_exact_or_overflows()
    {
        ulong[] magnitudes = [0, 1, 2, 7, 1UL << 32, 1UL << 63, ulong.MaxValue - 1, ulong.MaxValue];
        Number[] numbers = [.. magnitudes.SelectMany(each => new Number[] { new(each), new(each, isNegative: true) })];
        foreach ((Number a, Number b) in numbers.SelectMany(_ => numbers, (a, b) => (a, b)))
        {
            BigInteger x = BigInteger.Parse($"{a}", CultureInfo.InvariantCulture);
            BigInteger y = BigInteger.Parse($"{b}", CultureInfo.InvariantCulture);
            int count = (int)(b.Magnitude % 64);
            (Func<Number> Actual, BigInteger Expected)[] results =
            [
                (() => a + b, x + y), (() => a - b, x - y), (() => a * b, x * y), (() => ~a, ~x),
                (() => a & b, x & y), (() => a | b, x | y), (() => a ^ b, x ^ y),
                (() => a << count, x << count), (() => a >> count, x >> count),
                .. y.IsZero ? [] : new (Func<Number>, BigInteger)[] { (() => a / b, x / y), (() => a % b, x % y) },
            ];
            Assert.All(results, result => Assert.Equal(
                BigInteger.Abs(result.Expected) > ulong.MaxValue ? "overflow" : $"{result.Expected}",
                Record.Exception(() => result.Actual()) is OverflowException ? "overflow" : $"{result.Actual()}"));
        }
    }

    [Fact]
    public void A_dot_after_an_array_gives_its_length() =>
        Assert.Equal(3u, KarmaSource.Image("a: uint32 5, 3, 8\n.equ n . - a\n.word n\nend 0").Words[0]);

    [Theory]
    [InlineData("lc r0 1 / (2 - 2)", "divides by zero")]
    [InlineData("lc r0 1 % 0", "divides by zero")]
    [InlineData("lc r0 0xffffffffffffffff + 1", "overflows")]
    [InlineData("lc r0 0xffffffffffffffff * 0xffffffffffffffff", "overflows")]
    [InlineData("lc r0 2 << 63", "overflows")]
    [InlineData("lc r0 1 << 64", "a shift is by 0 to 63")]
    [InlineData("lc r0 1 << 19", "'1 << 19' is 524288, which is out of range")]
    [InlineData("uint32 0xffffffff + 1", "out of range")]
    [InlineData("a: load r0 a - 1", "an address is from 0")]
    [InlineData("mov r0 r1 far\n.space 40000\nfar:", "a modifier is from")]
    [InlineData(".equ a a + 1\nlc r0 a\nlc r1 a", "'a' is defined in terms of itself")]
    [InlineData(".equ a b\n.equ b c\n.equ c a", "itself, through 'c'")]
    [InlineData(".equ unused 1 / 0", "divides by zero")]
    [InlineData(".equ a 1\n.equ a 2", "defined twice")]
    [InlineData(".equ r1 1", "is a register")]
    [InlineData(".equ a r1", "cannot use a register")]
    [InlineData(".equ a", "takes a name and a value")]
    [InlineData("size = 10", "'.equ SIZE 10'")]
    [InlineData("lc r0 (1 + 2", "'(' is not closed")]
    [InlineData("lc r0 1 + 2)", "')' closes nothing")]
    [InlineData("lc r0 1 +", "but the value ends here")]
    [InlineData("lc r0 1 < 2", "the operators are")]
    [InlineData("lc r0 1.5", "'1.5' is not a number")]
    [InlineData("lc r0 '#'", @"write '\#'")]
    [InlineData("lc r0 'ab'", "not one ASCII character")]
    [InlineData("lc r0 'я'", "not one ASCII character")]
    [InlineData("lc r0 1 2", "takes a register and a number")]
    [InlineData("load r0 r14 -1", "write 'loadr r0 r14 -1'")]
    [InlineData("syscall r0 printint", "did you mean 'PRINTINT'?")]
    [InlineData("jmp EXIT", "the label 'EXIT' is not defined")]
    [InlineData("syscall r0 EXIT\nEXIT: ret 0", "'EXIT' is a label, so this is system call 1")]
    [InlineData("syscall r0 200\n.syscall 200", "no system call 200")]
    public void An_error_names_its_cause(string source, string says)
    {
        Diagnostic error = Assert.Single(KarmaSource.Errors(source + "\nend 0"));

        Assert.Contains(says, $"{error.Message} {error.Help}");
    }

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("0+(", ")")]
    public void Absurd_nesting_is_refused_even_on_a_small_stack(string open, string close)
    {
        Assert.Equal([1], SmallStack.Run(() => KarmaSource.Image(Nested(100))).Words);
        Assert.Contains(
            "nests deeper than the limit of 256",
            Assert.Single(SmallStack.Run(() => KarmaSource.Errors(Nested(15_000)))).Message);

        string Nested(int depth) =>
            $".word {string.Concat(Enumerable.Repeat(open, depth))}1{string.Concat(Enumerable.Repeat(close, depth))}"
            + "\nend 0";
    }

    [Fact]
    public void A_long_sum_and_a_long_chain_of_names_need_no_stack()
    {
        string sum = string.Join('+', Enumerable.Repeat(1, 30_000));
        string chain = string.Concat(Enumerable.Range(0, 20_000).Select(i => $".equ n{i} n{i + 1} + 1\n"));

        KarmaImage image = SmallStack.Run(() => KarmaSource.Image($".word {sum}, n0\n{chain}.equ n20000 0\nend 0"));

        Assert.Equal([30_000, 20_000], image.Words);
    }
}

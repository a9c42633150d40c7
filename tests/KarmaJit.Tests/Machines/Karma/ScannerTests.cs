using System.Globalization;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma;

public class ScannerTests
{
    private const string EchoTwoIntegers =
        "syscall r0 100 | syscall r0 102 | lc r1 32 | syscall r1 105 | syscall r0 100 | syscall r0 102 | syscall r2 0";
    private const string EchoDouble = "syscall r0 101 | syscall r0 103 | syscall r2 0";

    [Theory]
    [InlineData("framed", "\ufeff12\r\n-7\r\n", "12 -7")]
    [InlineData("framed", "010 +5", "10 5")]
    [InlineData("framed", "99999999999999999999999999 5", "2147483647 0")]
    [InlineData("classic", "4294967295 -1", "4294967295 4294967295")]
    [InlineData("classic", "4294967296 1", "4294967295 0")]
    [InlineData("early", "- 1", "0 0")]
    public void Integers_are_read_as_the_dialect_says(string dialect, string input, string output) =>
        Assert.Equal(output, Outcome.OnEveryEngine(KarmaSource.Brief(EchoTwoIntegers, dialect), input: input).Output);

    [Theory]
    [InlineData("\ufeff2.5", "2.5")]
    [InlineData("-0", "-0")]
    [InlineData("0.000123", "0.000123")]
    [InlineData("1e-999", "0")]
    [InlineData("1e99999999999999999999", "1.79769e+308")]
    [InlineData("1e", "0")]
    [InlineData(".", "0")]
    [InlineData("0x10", "0")]
    public void Doubles_are_read_and_printed_as_in_C(string input, string output) =>
        Assert.Equal(output, Outcome.OnEveryEngine(KarmaSource.Brief(EchoDouble), input: input).Output);

    [Fact]
    public void A_digit_far_past_the_last_that_is_kept_still_breaks_a_tie() => Assert.Equal(
        1ul,
        Outcome.OnEveryEngine(
            KarmaSource.Brief("syscall r0 101 | syscall r2 0"),
            input: $"9007199254740993.{new string('0', 2000)}1").Registers[0]);

    [Theory]
    [MemberData(nameof(EveryEngine.All), MemberType = typeof(EveryEngine))]
    public void The_users_locale_changes_nothing(string engine)
    {
        CultureInfo.CurrentCulture =
            new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" } };

        Assert.Equal("-1.5e-07", EveryEngine.Run(engine, KarmaSource.Brief(EchoDouble), "-1.5e-7"u8.ToArray()).Text);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("x y", "karma: bad input after byte 0: an integer was expected; every later read gives 0\n")]
    public void Bad_input_is_reported_once_and_its_end_never(string input, string error) =>
        Assert.Equal(
            error, EveryEngine.Run("jit", KarmaSource.Brief(EchoTwoIntegers), [.. input.Select(c => (byte)c)]).Error);
}

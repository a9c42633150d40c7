using KarmaJit.Cli.Options;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tests.Cli;

public class NumbersTests
{
    [Theory]
    [InlineData("0", 0)]
    [InlineData("1_000_000", 1_000_000)]
    [InlineData("1e6", 1_000_000)]
    [InlineData("2.5e3", 2500)]
    public void A_count_may_have_underscores_or_an_exponent(string text, long count) =>
        Assert.Equal(count, Numbers.Count(text));

    [Theory]
    [InlineData("")]
    [InlineData("-1")]
    [InlineData("1.5")]
    [InlineData("1.000")]
    [InlineData("1,000")]
    [InlineData("1e-1")]
    [InlineData("1e99")]
    [InlineData("9223372036854775808")]
    public void A_count_that_is_not_plainly_a_whole_number_is_refused(string text) =>
        Assert.Throws<FormatException>(() => Numbers.Count(text));

    [Theory]
    [InlineData("2", 2000)]
    [InlineData("0.5", 500)]
    [InlineData("0,5", 500)]
    [InlineData("0,125", 125)]
    [InlineData(".25", 250)]
    [InlineData("0.00001", 1)]
    public void Seconds_take_a_decimal_point_or_comma(string text, long milliseconds) =>
        Assert.Equal(milliseconds, Numbers.Milliseconds(text));

    [Theory]
    [InlineData("0")]
    [InlineData("-1")]
    [InlineData("NaN")]
    [InlineData("1,500")]
    [InlineData("1e20")]
    public void Seconds_that_are_ambiguous_or_out_of_range_are_refused(string text) =>
        Assert.Throws<FormatException>(() => Numbers.Milliseconds(text));

    [Theory]
    [InlineData("r10=12", 10, 12UL)]
    [InlineData("R0=0xFF", 0, 255UL)]
    [InlineData("r1=-1", 1, ulong.MaxValue)]
    public void A_preset_is_decimal_hex_or_negative(string text, int register, ulong value) =>
        Assert.Equal(new RegisterPreset(register, value), Numbers.Preset(text));
}

using System.Text;
using KarmaJit.Tools.Grading;

namespace KarmaJit.Tests.Tools.Grading;

public class TestCaseTests
{
    public static TheoryData<byte[]> SavedForms =>
    [
        "1\r\nда\r\n"u8.ToArray(),
        "1\nда"u8.ToArray(),
        "\ufeff1\nда\n"u8.ToArray(),
        Encoding.Unicode.GetBytes("\ufeff1\r\nда\r\n"),
        Encoding.BigEndianUnicode.GetBytes("\ufeff1\nда\n"),
    ];

    [Theory]
    [MemberData(nameof(SavedForms))]
    public void How_an_editor_saved_the_output_matters_only_when_exact(byte[] saved)
    {
        Assert.Null(new TestCase("", [], saved, isExact: false).Compare("1\nда\n"u8));
        Assert.NotNull(new TestCase("", [], saved, isExact: true).Compare("1\nда\n"u8));
    }

    [Fact]
    public void An_input_from_PowerShell_reaches_the_guest_as_plain_text() =>
        Assert.Equal(
            "2 3\n"u8.ToArray(),
            new TestCase("", Encoding.Unicode.GetBytes("\ufeff2 3\r\n"), [], isExact: false).Input);

    [Fact]
    public void Binary_output_that_starts_like_a_byte_order_mark_passes() =>
        Assert.Null(new TestCase("", [], [0xff, 0xfe, 1], isExact: false).Compare([0xff, 0xfe, 1]));

    [Theory]
    [InlineData("1\n123\n4\n", "1\n124\n4\n", """line 2, column 3: expected "123\n", got "124\n" """)]
    [InlineData("1 2", "1 2 ", """line 1, column 4: expected "1 2", got "1 2 " """)]
    [InlineData("1\n", "1\n\n", """line 1, column 2: expected "1", got "1\n" """)]
    [InlineData("5", "", """line 1, column 1: expected "5", got the end of the output""")]
    [InlineData("дом", "дым", """line 1, column 2: expected "дом", got "дым" """)]
    [InlineData("a b", "a\u00a0\e\"", """line 1, column 2: expected "a b", got "a\xc2\xa0\x1b\"" """)]
    public void The_first_difference_is_placed_and_made_visible(string expected, string actual, string message) =>
        Assert.Equal(message.TrimEnd(), Compare(expected, actual).ToString());

    [Fact]
    public void A_long_line_is_shown_around_the_difference()
    {
        string side = new('.', 1000);

        Difference difference = Compare($"{side}a{side}", $"{side}b{side}");

        Assert.Equal((1001, $"{side[..27]}b{side[..26]}"), (difference.Column, difference.Actual));
    }

    private static Difference Compare(string expected, string actual) =>
        new TestCase("", [], Encoding.UTF8.GetBytes(expected), isExact: false).Compare(Encoding.UTF8.GetBytes(actual));
}

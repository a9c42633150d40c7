using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Tests.Sources;

public class SourceDecoderTests
{
    private const string Text = "# Печатает привет\nmain: ret 0\n";

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1251", false)]
    public void Every_usual_encoding_gives_the_same_lines(string name, bool isMarked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);

        SourceFile file = SourceDecoder.Decode(
            "a", [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)]);

        Assert.Equal(["# Печатает привет", "main: ret 0"], file.Lines);
        Assert.Equal(name == "windows-1251", file.IsEncodingGuessed);
    }

    [Fact]
    public void Lines_end_at_any_of_the_three_endings_or_at_the_end_of_the_file() =>
        Assert.Equal(["a", "b", "", "c", "d"], SourceDecoder.Decode("a", "a\r\nb\r\rc\nd"u8.ToArray()).Lines);

    [Fact]
    public void A_line_past_the_limit_is_refused_with_its_number()
    {
        byte[] longest = Encoding.UTF8.GetBytes("a\n" + new string('x', SourceLimits.MaxLineLength));

        Assert.Equal(2, SourceDecoder.Decode("a", longest).Lines.Length);
        Assert.Equal(2, Assert
            .Throws<DiagnosticException>(() => SourceDecoder.Decode("a", [.. longest, (byte)'x'])).Diagnostics[0].Line);
    }

    [Fact]
    public void Zeros_and_noise_are_not_text()
    {
        byte[] noise = new byte[2000];
        new Random(1).NextBytes(noise);

        Assert.False(SourceDecoder.IsText(new byte[100]));
        Assert.False(SourceDecoder.IsText(noise));
    }
}

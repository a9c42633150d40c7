using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Bench;

public sealed class TinyTests
{
    // What gcc's build of each twin prints.
    [Theory]
    [InlineData("chess", 0, "8902 12251 3109108")]
    [InlineData("lisp", 2, "0 3 1444946501")]
    [InlineData("squeeze", 4, "0 26516 806513787")]
    [InlineData("routes", 6, "77352 9877")]
    [InlineData("numbers", 8, "3623360636")]
    public void A_program_prints_what_its_twin_does_in_any_conventions(string program, int firstSeed, string expected)
    {
        Assert.All([firstSeed, firstSeed + 1], seed =>
        {
            (string source, string dialect) = TinySource.Compile(TinySource.Read(program), seed);
            Seen seen = EveryEngine.Run("auto", KarmaSource.Load(source, dialect), "1"u8.ToArray());

            Assert.Equal((0, expected), (seen.Status, seen.Text.Trim().Replace('\n', ' ')));
        });
    }
}

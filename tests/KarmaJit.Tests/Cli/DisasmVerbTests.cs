using KarmaJit.Tests.Support;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Tests.Cli;

public class DisasmVerbTests
{
    private const string Reload = "store r0 100\nload r1 100\nsyscall r1 0\nend 0";

    [Theory]
    [InlineData("--listing", "00002")]
    [InlineData("--cfg", "digraph")]
    [InlineData("--ir", "ScanInt()")]
    [InlineData("--il", "call KarmaMachine::ScanInt")]
    public void Each_view_goes_to_standard_output(string view, string sign) =>
        Assert.Contains(sign, Command.Run(["disasm", "-", view], Programs.Sum).Output, StringComparison.Ordinal);

    [Fact]
    public void Two_views_at_once_are_a_usage_error() =>
        Assert.Equal(64, Command.Run(["disasm", "-", "--ir", "--il"], Programs.Sum).Status);

    [Fact]
    public void The_IR_can_be_shown_after_any_pass()
    {
        Assert.Contains("i32[100] = ", Ir("--after", "lift"), StringComparison.Ordinal);
        Assert.NotEqual(Ir("--after", "lift"), Ir("--after", "lower-addresses"));
        Assert.Contains("inline", Optimizer.Stages);
        Assert.All(Optimizer.Stages, pass => Assert.Matches(@"^region .*\nb0", Ir("--after", pass)));
    }

    [Fact]
    public void A_pass_that_is_disabled_leaves_the_IR_as_it_was()
    {
        Assert.DoesNotContain(" = i32[100]", Ir(), StringComparison.Ordinal);
        Assert.Contains(" = i32[100]", Ir("--disable-pass", "forward-loads"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--ir", "--after", "forward-load")]
    [InlineData("--ir", "--disable-pass", "forward-load")]
    [InlineData("--il", "--after", "forward-loads")]
    public void A_pass_that_does_not_exist_or_cannot_be_shown_is_a_usage_error(params string[] flags) =>
        Assert.Equal(64, Command.Run(["disasm", "-", .. flags], Reload).Status);

    private static string Ir(params string[] flags) => Command.Run(["disasm", "-", "--ir", .. flags], Reload).Output;
}

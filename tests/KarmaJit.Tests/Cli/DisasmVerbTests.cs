using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

public class DisasmVerbTests
{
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
}

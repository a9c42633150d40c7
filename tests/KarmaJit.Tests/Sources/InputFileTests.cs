using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Sources;

public class InputFileTests
{
    [Theory]
    [InlineData("sum", "there is no such file", "did you mean 'sum.krm'?")]
    [InlineData("smu.krm", "there is no such file", "did you mean 'sum.krm'?")]
    [InlineData("nowhere/sum.krm", "there is no such file", null)]
    [InlineData("", "it is a folder", null)]
    public void A_file_that_cannot_be_read_is_refused_with_the_cause(string name, string cause, string? help)
    {
        using var folder = new TempFolder();
        folder.Write("sum.krm", "");

        var refusal = Assert.Throws<DiagnosticException>(() => InputFile.Read(folder.PathOf(name)));

        Assert.Equal(
            (66, "cannot read the file: " + cause, help),
            (refusal.Status, refusal.Message, refusal.Diagnostics[0].Help));
    }

    [UnixFact]
    public void An_endless_file_is_refused() =>
        Assert.Contains("never ends", Assert.Throws<DiagnosticException>(() => InputFile.Read("/dev/zero")).Message);
}

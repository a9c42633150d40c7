using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Lab;

public class LabFrontEndTests
{
    [Theory]
    [InlineData("loadimm r5 <- #top\ntop: out r1\nhere: move r0 <- r5 if r1 != 0\nout: exit", "Jump top out")]
    [InlineData("loadimm r5 <- #-1\nhere: sub r0 <- r0 - r5\nexit\nout: exit", "Jump out")]
    [InlineData(
        "loadimm r5 <- #a\nloadimm r6 <- #b\nmove r5 <- r6 if r1 != 0\nhere: sub r0 <- r5 - r9\na: exit\nb: exit",
        "Jump b a")]
    [InlineData(
        "loadimm r9 <- #then\nmove r0 <- r9 if r1 != 0\nhere: loadimm r0 <- #end\nthen: out r1\nend: exit", "Jump end")]
    [InlineData(
        "loadimm r3 <- #back\nstore [r2] <- r3\nhere: loadimm r0 <- #f\nback: exit\nf: load r0 <- [r2]", "Call f")]
    [InlineData(
        "loadimm r3 <- #back\nstore [r2] <- r3\nloadimm r0 <- #here\nback: exit\nhere: load r0 <- [r2]", "Return ")]
    [InlineData("loadimm r15 <- #back\nloadimm r0 <- #here\nback: exit\nhere: move r0 <- r15 if r15 != 0", "Return ")]
    [InlineData("here: load r0 <- [r2]\na: out r1\nloadimm r0 <- #here\nb: exit", "Jump a b")]
    public void The_flow_of_an_idiom_is_foreseen(string source, string expected) =>
        Assert.Equal(expected, Flows.At("here", SourceText.Lab.Load(source)));

    [Fact]
    public void Data_after_the_code_is_not_watched()
    {
        LoadedProgram program = SourceText.Lab.Load("out r1\nexit\n[1, 0, 0, 0]\nb'text'");
        Assert.Equal(3u, program.Guest.CreateFrontEnd(program.Image, new RunSettings()).Layout.CodeEnd);
    }
}

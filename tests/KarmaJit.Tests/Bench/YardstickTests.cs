using KarmaJit.Bench;
using KarmaJit.Bench.Yardstick;

namespace KarmaJit.Tests.Bench;

public sealed class YardstickTests
{
    private const string Program = """
        main.0:
            calli leaf.2
            jeq .l3
        leaf.2:
            loadr r6 r0 1
        .l3:
            store r6 x.gp
            jl .l3
            mov r15 r6 0
        x.gp: uint32 0
        .const 0x3
        end main.0
        """;

    [Theory]
    [InlineData("r6 = *at((r0 + 1));")]
    [InlineData("L3: memory[7] = r6;\n if (x < y) goto L3;")]
    [InlineData("gr14 = r14; return f2(3); }")]
    [InlineData("switch (from) { case 3: goto L3; }")]
    [InlineData("switch ((u)t) { case 3: goto L3; }")]
    [InlineData("u memory[1 << 20] = { [6] = 0, 0, 3 };")]
    public void Accesses_are_checked_and_every_way_into_a_function_is_kept(string fragment) =>
        Assert.Contains(fragment, CSource.Of(Program), StringComparison.Ordinal);

    [Fact]
    public void An_instruction_that_the_lowering_never_writes_is_refused() => Assert.Equal(
        "the yardstick has no C for 'push r0 0'",
        Assert.Throws<BenchException>(() => CSource.Of("main.0:\npush r0 0\nend main.0")).Message);
}

using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Emitting;

public class LoopDivisionTests
{
    [Theory]
    [MemberData(nameof(EveryEngine.All), MemberType = typeof(EveryEngine))]
    public void A_division_is_not_computed_ahead_of_the_loop_test_that_guards_it(string engine)
    {
        const string Euclid = """
            main:
                syscall r0 100
                syscall r2 100
                jmp look
            step:
                lc r1 0
                div r0 r2 0
                mov r0 r2 0
                mov r2 r1 0
            look:
                cmpi r2 0
                jne step
                syscall r0 102
                syscall r2 0
            end main
            """;

        Assert.Equal("21", EveryEngine.Run(engine, KarmaSource.Load(Euclid), "1071 462"u8.ToArray()).Text);
    }
}

using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma;

public class ProtectionTests
{
    [Theory]
    [InlineData("mov r0 r15 0", "--strict forbids naming r15")]
    [InlineData("load2 r14 100", "--strict forbids naming r15")]
    [InlineData("loadr r0 r13 0", "--strict forbids naming r13")]
    [InlineData("subi r14 1", "--strict forbids writing r14")]
    [InlineData("loadr r0 r1 1", "--strict forbids reading the code at 0x00001")]
    [InlineData("store r0 1", "--strict forbids writing the code at 0x00001")]
    [InlineData("store r0 k", "--strict forbids writing the constants at 0x00003")]
    public void Strict_faults_where_a_plain_run_goes_on(string instruction, string cause)
    {
        var program = KarmaSource.Brief($"{instruction} | syscall r1 0 | k: uint32 1", "framed");

        Ending ending = Outcome.OnEveryEngine(program, new RunSettings { Strict = true }).Ending;
        Assert.Equal(new Ending(EndingKind.Fault, 70, 0, cause), ending with { Help = null });
        Assert.EndsWith("; or run without --strict", ending.Help, StringComparison.Ordinal);
        Assert.NotEqual(
            cause, Outcome.OnEveryEngine(program, new RunSettings { MaxSteps = 10, Unattended = true }).Ending.Cause);
    }

    [Fact]
    public void Strict_allows_the_implicit_work_of_calls_and_reading_r14_and_constants() =>
        Assert.Equal("5", Outcome.OnEveryEngine(
            KarmaSource.Brief("load r0 k | prc 0 | push r0 0 | calli f | syscall r1 102 | syscall r2 0 | f: "
                + "loadr r1 r14 3 | ret 0 | k: uint32 5"),
            new RunSettings { Strict = true }).Output);

    [Fact]
    public void A_push_faults_once_the_allowed_words_are_in_use()
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief("top: push r0 0 | addi r0 1 | jmp top"), new RunSettings { MaxStack = 100 });

        Assert.Equal(
            ("stack overflow: the limit of 100 words was reached", 100ul),
            (outcome.Ending.Cause, outcome.Registers[0]));
    }
}

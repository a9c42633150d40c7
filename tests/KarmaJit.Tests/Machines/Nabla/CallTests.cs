using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tests.Machines.Nabla;

public sealed class CallTests
{
    private const string Sum =
        "<sum: | beq r1 r15 done | pushw ls r1 | sub r1 r1 $1 | call sum | popw r1 ls | add r0 r0 r1 | done: | >";

    [Fact]
    public void Every_activation_has_a_local_stack_of_its_own() =>
        NablaRun.Of(Solace.InMain("mov r1 $300000 | call sum", Sum)).AssertRegisters(45_000_150_000, 300_000);

    [Fact]
    public void Endless_recursion_is_a_fault_that_shows_the_calls() =>
        NablaRun.Of(Solace.InMain("call down", "<down: | call down | >")).AssertFault(
            "take more than 8 MiB\n    store-roi 0x0007\n  called from 0x0006 (down+2, test.asm:6), "
                + "1048575 times\n  called from 0x0002 (main+2, test.asm:3)\n");

    [Fact]
    public void The_stack_limit_counts_a_word_for_each_call_and_the_local_stacks_below_it()
    {
        string source = Solace.InMain("mov r1 $10 | call sum", Sum);
        NablaRun.Of(source, new RunSettings { MaxStack = 21 }).AssertRegisters(55);
        NablaRun.Of(source, new RunSettings { MaxStack = 20 }).AssertFault("pass --max-stack, 20 words");
    }

    [Fact]
    public void A_yielded_function_is_resumed_from_any_caller_at_any_depth() => NablaRun.Of(Solace.InMain(
        "call count | mov r0 r5 | push ls r0 | call relay | mov r1 r5 | call count | mov r2 r5 | size r3 ls",
        "<relay: | pushw ls r9 | call count | > | <count: | mov r5 $7 | again: | pushw ls r5 | "
            + "yield | popw r5 ls | add r5 r5 $1 | jmp again | >"))
        .AssertRegisters(7, 8, 9, 1);

    [Fact]
    public void A_generator_in_a_hot_loop_restarts_each_time_it_has_returned() => NablaRun.Of(Solace.InMain(
        "mov r1 $3000 | again: | call steps | sub r1 r1 $1 | bgt r1 r15 again",
        "<steps: | size r2 ls | add r0 r0 r2 | push ls r1 | yield | add r0 r0 $1 | yield | "
            + "size r2 ls | mul r2 r2 $100 | add r0 r0 r2 | >"))
        .AssertRegisters(101_000);

    [Fact]
    public void A_return_forgets_what_a_recursive_call_of_the_function_yielded() => NablaRun.Of(Solace.InMain(
        "call f | call f",
        "<f: | add r0 r0 $1 | bne r2 r15 inner | mov r2 $1 | call f | ret | inner: | yield | mov r1 $99 | >"))
            .AssertRegisters(3, 0);

    [Fact]
    public void A_yield_with_no_caller_ends_the_context() =>
        NablaRun.Of(Solace.InMain("mov r0 $1 | yield | mov r0 $2")).AssertRegisters(1);

    [Fact]
    public void A_call_word_on_its_own_is_a_tail_call() => NablaRun.Of(Solace.InMain(
        "push ls r0 | call first | size r1 ls",
        "<first: | pushw ls r0 | .raw e800000002ffffff | mov r2 $1 | > | <second: | size r0 ls | add r0 r0 $5 | >"))
        .AssertRegisters(5, 1, 0);

    [Theory]
    [InlineData(1, "0x0001")]
    [InlineData(3, "0x0005")]
    [InlineData(4, "0x0003")]
    [InlineData(5003, "0x0005")]
    public void A_call_takes_three_steps_and_an_implicit_return_one(long steps, string address) => Assert.StartsWith(
        "karma: stopped at " + address,
        NablaRun.Of(Solace.InMain("again: call f | jmp again", "<f: | >"), new RunSettings { MaxSteps = steps }).Error);
}

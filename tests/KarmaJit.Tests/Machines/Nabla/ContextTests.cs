using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tests.Machines.Nabla;

public sealed class ContextTests
{
    [Fact]
    public void Each_round_runs_one_instruction_of_every_context_oldest_first() => NablaRun.Of(Solace.InMain(
        "mov r1 $1 | pcall second | pcall third | push gs r1 | push gs r1 | push gs r1 | push gs r1 | popw r0 gs",
        "<second: | mov r1 $2 | push gs r1 | push gs r1 | > | <third: | mov r1 $3 | push gs r1 | push gs r1 | >"))
            .AssertRegisters(0x0102010203010301);

    [Fact]
    public void A_context_has_its_own_registers_and_suspended_functions() => NablaRun.Of(Solace.InMain(
        "call next | call next | pcall other | wait: size r1 gs | beq r1 r15 wait | popw r1 gs | call next",
        "<other: | call next | pushw gs r0 | > | <next: | add r0 r0 $1 | yield | again: "
            + "add r0 r0 $10 | yield | jmp again | >"))
            .AssertRegisters(21, 1);

    [Fact]
    public void Exit_ends_every_context() =>
        NablaRun.Of(Solace.InMain("mov r0 $5 | pcall quit | spin: jmp spin", "<quit: | mov r0 $6 | exit | >"))
            .AssertRegisters(5);

    [Fact]
    public void A_context_that_outlives_the_first_keeps_its_calls_and_local_stacks()
    {
        NablaRun run = NablaRun.Of(Solace.InMain(
            "pcall worker | mov r0 $20000 | wait: add r1 r1 $1 | blt r1 r0 wait",
            """
            <worker: | mov r1 $9000 | call sum | mov r11 r0 | lsh r10 $2561 $48 | >
            <sum: | beq r1 r15 done | pushw ls r1 | sub r1 r1 $1 | call sum | popw r1 ls | add r0 r0 r1 | done: | >
            """));
        run.AssertRegisters(20000, 20000);
        Assert.Equal("\0\0\0\0\x02\x6a\x0c\xb4", run.Output);
    }

    [Fact]
    public void A_hot_loop_gives_way_whenever_a_second_context_lives()
    {
        // The time limit makes the dispatcher take control between slices of steps.
        string source = Solace.InMain(
            "mov r1 $3 | round: mov r2 $0 | pcall slow | wait: add r0 r0 $1 | ldb r2 $0(gs) | "
                + "beq r2 r15 wait | stb $0(gs) r15 | sub r1 r1 $1 | bgt r1 r15 round",
            ".int8 flag 0 | <slow: | mov r0 $450000 | again: sub r0 r0 $1 | bgt r0 r15 again | "
                + "mov r0 $1 | stb $0(gs) r0 | >");
        NablaRun.Of(source, new RunSettings { TimeoutMilliseconds = 600_000 }).AssertRegisters(900_006);
    }

    [Fact]
    public void A_fault_names_its_context_and_stops_them_all() =>
        NablaRun.Of(Solace.InMain("pcall bad | spin: jmp spin", "<bad: | mov r0 $3 | pop r0 ls | >"))
            .AssertFault("r0=3 size(ls)=0 context=1\n");

    [Fact]
    public void Spawning_without_end_is_a_fault() =>
        NablaRun.Of(Solace.InMain("again: pcall main | jmp again")).AssertFault("at most 4096 may be alive at once");

    [Fact]
    public void Contexts_that_have_ended_count_against_no_limit() =>
        NablaRun.Of(Solace.InMain("mov r1 $5000 | again: pcall brief | add r0 r0 $1 | blt r0 r1 again", "<brief: | >"))
            .AssertRegisters(5000);

    [Fact]
    public void Suspended_functions_cannot_take_all_of_the_hosts_memory()
    {
        // Each context that yields gets a table with an entry for every function.
        string functions = string.Concat(Enumerable.Range(0, 20_000).Select(i => $"<f{i}:\n>\n"));
        NablaRun.Interpreted(
            Solace.Load(Solace.InMain("call g | pcall main | spin: jmp spin", "<g: | yield | >\n" + functions)),
            new RunSettings())
            .AssertFault("take more than 128 MiB");
    }
}

using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Engines.Jit;

public class SelfModifyingTests
{
    // The address of the cell to patch is read from the input, so that no translation can foresee it.
    private const string PatchEachRound = """
        syscall r5 100 | load r6 victim | lc r7 500
        round: add r6 r15 -3 | storer r6 r5 0
        victim: addi r0 0
        subi r7 1 | cmpi r7 0 | jne round | syscall r0 102 | syscall r0 0
        """;

    [Fact]
    public void Store_into_the_running_block_takes_effect_at_the_next_instruction() => Assert.Equal("7", Run(
        "syscall r1 100 | load r2 model | storer r2 r1 0 | lc r0 1 | syscall r0 102 | syscall r0 0 | model: lc r0 7",
        "3"));

    [Fact]
    public void A_patched_block_that_is_fallen_into_is_not_run_stale() => Assert.Equal("17", Run(
        """
        syscall r1 100 | load r2 model
        top: cmpi r3 5 | jeq done
        lc r0 1 | syscall r0 102 | storer r2 r1 0 | addi r3 1 | cmpi r3 2 | jl top
        done: syscall r0 0 | model: lc r0 7
        """,
        "4"));

    [Fact]
    public void A_store_retires_every_region_that_holds_the_cell() => Assert.Equal("111777", Run(
        """
        jmp main
        show: lc r0 1 | syscall r0 102 | ret 0
        main: syscall r1 100 | syscall r4 100 | load r2 model
        top: calli show | call r5 r4 0 | calli show | storer r2 r1 0 | addi r3 1 | cmpi r3 2 | jl top
        syscall r0 0 | model: lc r0 7
        """,
        "1 1"));

    [Fact]
    public void A_caller_that_its_callee_patches_does_not_go_on_with_the_old_code() => Assert.Equal("7", Run(
        """
        syscall r1 100 | lc r3 2 | calli deep | lc r0 1 | syscall r0 102 | syscall r0 0
        deep: subi r3 1 | cmpi r3 0 | jeq patch | calli deep
        patch: load r2 model | storer r2 r1 0 | ret 0 | model: lc r0 7
        """,
        "3"));

    [Fact]
    public void A_comparison_does_not_leak_into_a_block_with_another_predecessor() => Assert.Equal("01", Run(
        """
        cmpi r0 0
        test: lc r1 0 | jeq show | lc r1 1
        show: syscall r1 102 | addi r0 1 | cmpi r0 2 | jl test | syscall r0 0
        """));

    [Fact]
    public void Repeated_patching_is_exact() => Assert.Equal($"{500 * 501 / 2}", Run(PatchEachRound, "5"));

    [Fact]
    public void Repeated_patching_does_not_mean_repeated_compiling_or_interpreting()
    {
        var executable = new Executable(KarmaSource.Brief(PatchEachRound), new RunSettings(), Engine.Jit);
        var input = new MemoryStream("5"u8.ToArray());
        using Machine machine = executable.Start(new GuestConsole(input, Stream.Null, Stream.Null));

        Dispatcher run = executable.Run(machine);

        Assert.InRange(executable.Statistics.Regions, 1, 5);
        Assert.InRange(run.Interpreted, 1, 600);
    }

    [Fact]
    public void Machines_that_share_compiled_code_do_not_see_each_others_patches()
    {
        var executable = new Executable(
            KarmaSource.Brief("""
                syscall r1 100 | load r2 model | storer r2 r1 0 | jmp next
                next: lc r0 1 | syscall r0 102 | syscall r0 0 | model: lc r0 7
                """),
            new RunSettings(),
            Engine.Jit);

        Assert.Equal("7171"u8.ToArray(), new[] { "4", "99", "4", "99" }.SelectMany(address =>
        {
            var output = new MemoryStream();
            var input = new MemoryStream([.. address.Select(c => (byte)c)]);
            using Machine machine = executable.Start(new GuestConsole(input, output, Stream.Null));
            executable.Run(machine);
            return output.ToArray();
        }));
    }

    private static string Run(string source, string input = "") =>
        Outcome.OnEveryEngine(KarmaSource.Brief(source), input: input).Output;
}

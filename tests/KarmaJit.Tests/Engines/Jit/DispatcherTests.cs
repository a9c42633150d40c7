using KarmaJit.Engines.Jit;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Engines.Jit;

public class DispatcherTests
{
    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(1, 1, 1)]
    [InlineData(9_999, 0, 3333)]
    [InlineData(10_001, 2, 3334)]
    public void A_step_limit_stops_every_engine_after_exactly_that_many_instructions(
        long steps, uint address, ulong rounds)
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief("top: addi r0 1 | storer r0 r0 100 | jmp top"), new RunSettings { MaxSteps = steps });

        Assert.Equal(
            (EndingKind.StepLimit, ExitStatus.Limit, address, rounds),
            (outcome.Ending.Kind, outcome.Status, outcome.Ending.Address, outcome.Registers[0]));
    }

    [Fact]
    public void A_program_that_ends_on_its_last_allowed_step_has_not_reached_the_limit()
    {
        var outcome =
            Outcome.OnEveryEngine(KarmaSource.Brief("lc r0 0 | syscall r0 0"), new RunSettings { MaxSteps = 2 });

        Assert.Equal(EndingKind.Exited, outcome.Ending.Kind);
    }

    [Fact]
    public void An_output_limit_cuts_a_number_at_the_very_byte()
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief("lc r0 123 | top: syscall r0 102 | jmp top"), new RunSettings { MaxOutput = 7 });

        Assert.Equal((EndingKind.OutputLimit, "1231231"), (outcome.Ending.Kind, outcome.Output));
    }

    [Fact]
    public void Calls_between_regions_nest_far_deeper_than_the_hosts_stack_would_allow()
    {
        const string Source = """
            syscall r4 100 | lc r0 300000 | calli down | syscall r1 102 | syscall r0 0
            down: cmpi r0 0 | jeq out | subi r0 1 | call r5 r4 0 | addi r1 1 | out: ret 0
            """;

        Assert.Equal("300000", Outcome.OnEveryEngine(KarmaSource.Brief(Source), input: "5").Output);
    }

    [Fact]
    public void A_loop_whose_pointer_walks_into_the_stack_is_translated_again_and_stays_compiled()
    {
        Executable executable = Prepare(
            "syscall r1 100 | top: push r0 0 | storer r0 r1 0 | pop r0 1 | cmpi r0 5000 | jl top | syscall r0 0",
            Engine.Jit);
        var input = new MemoryStream("1048575"u8.ToArray());
        using Machine machine = executable.Start(new GuestConsole(input, Stream.Null, Stream.Null));

        Assert.InRange(executable.Run(machine).Interpreted, 1, 500);
    }

    [Fact]
    public void The_default_engine_compiles_nothing_for_a_short_program()
    {
        Executable executable = Prepare("top: addi r0 1 | cmpi r0 100 | jl top | syscall r0 0", Engine.Auto);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, Stream.Null, Stream.Null));

        Assert.Equal((301, 0), (executable.Run(machine).Interpreted, executable.Statistics.Regions));
    }

    [Fact]
    public void The_default_engine_moves_a_hot_loop_to_compiled_code()
    {
        Executable executable = Prepare("top: addi r0 1 | cmpi r0 0 | jne top | syscall r0 0", Engine.Auto);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
        machine.SetRegister(0, 1u << 31);

        Assert.InRange(executable.Run(machine).Interpreted, 1000, 3L << 30);
    }

    private static Executable Prepare(string source, Engine engine) =>
        new(KarmaSource.Brief(source), new RunSettings(), engine);
}

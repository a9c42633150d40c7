using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Tests.Translation.Planning;

public class CallGraphTests
{
    private const string Branches = """
        top: addi r0 1 | cmpi r0 500 | jeq never | cmpi r0 50 | jne often
        once: addi r1 1
        often: cmpi r0 100 | jl top | syscall r2 0
        never: addi r1 7 | jmp top
        """;

    // Most entries are the default. The second case is fallen into, and nothing leads to the stray code.
    private const string Switch = """
        syscall r0 100 | la r1 table | add r1 r0 0 | go: loadr r15 r1 0
        one: addi r2 1 | two: addi r2 2 | jmp other
        three: addi r2 3 | jmp other
        stray: addi r2 9 | jmp other
        other: syscall r2 102 | syscall r3 0
        table: .const 11 | .const 4 | .const 11 | .const 11 | .const 5 | .const 11 | .const 11 | .const 7
        """;

    [Fact]
    public void A_region_from_a_profile_leaves_out_a_branch_that_never_ran() =>
        Assert.Equal(["top", "once", "often"], HeldAfterRun(Branches, isProfiled: true));

    [Fact]
    public void Without_a_profile_a_region_holds_every_branch() =>
        Assert.Equal(["top", "once", "often", "never"], HeldAfterRun(Branches, isProfiled: false));

    [Fact]
    public void A_sparse_table_in_the_data_gives_a_jump_its_targets() =>
        Assert.Equal("Jump one two three other", Flows.At("go", KarmaSource.Brief(Switch)));

    [Theory]
    [InlineData("0", "0")]
    [InlineData("1", "3")]
    [InlineData("4", "2")]
    public void A_jump_through_a_table_in_the_data_reaches_its_case(string index, string sum) =>
        Assert.Equal(sum, Outcome.OnEveryEngine(KarmaSource.Brief(Switch), input: index).Output);

    [Theory]
    [InlineData("stuck: calli stuck")]
    [InlineData("stuck: addi r3 1 | calli other | other: calli stuck")]
    public void A_function_that_is_copied_may_call_into_an_endless_recursion(string recursion)
    {
        LoadedProgram program = KarmaSource.Brief($"""
            syscall r2 100 | calli check | syscall r2 102 | syscall r0 0
            check: cmpi r2 5 | jne fine | calli stuck | fine: addi r2 1 | ret 0
            {recursion}
            """);

        Assert.Equal("8", Outcome.OnEveryEngine(program, input: "7").Output);
    }

    private static string[] HeldAfterRun(string source, bool isProfiled)
    {
        LoadedProgram program = KarmaSource.Brief(source);
        var executable = new Executable(program, new RunSettings(), Engine.Auto);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
        executable.Run(machine);

        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());
        CodeView code = new LiveMachine(machine, isProfiled ? machine.Profile : null).View();
        RegionPlan plan = new Translator(front, code, metered: false, new()).Plan(new Request(0));
        return [.. program.Map.Labels.Where(label => plan.Holds(label.Address)).Select(label => label.Name)];
    }
}

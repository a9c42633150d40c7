using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Tests.Machines.Karma.Lifting;

public sealed class ConventionTests
{
    [Theory]
    [InlineData("la r3 back | push r3 0", "pop r4 0 | out: mov r15 r4 0")]
    [InlineData("la r3 back | push r3 0", "addi r14 1 | out: loadr r15 r14 0")]
    [InlineData("la r9 back", "out: mov r15 r9 0")]
    public void A_jump_that_leaves_the_next_address_behind_is_a_call_and_a_jump_to_that_a_return(
        string leave, string fetch)
    {
        LoadedProgram program = KarmaSource.Brief($"""
            {leave} | go: jmp callee
            back: {leave.Replace("back", "later")} | jmp callee
            later: syscall r0 0
            callee: addi r0 1 | {fetch}
            """);

        Assert.Equal(("Call callee", "Return "), (Flows.At("go", program), Flows.At("out", program)));
    }

    [Fact]
    public void A_jump_that_leaves_nothing_behind_is_a_jump() =>
        Assert.Equal("Jump on", Flows.At("go", KarmaSource.Brief("go: jmp on | addi r0 1 | on: syscall r0 0")));

    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    public void A_frame_pointer_is_found_in_any_register(int register)
    {
        FrontEnd front = FrontOf($"""
            calli f | syscall r0 0
            f: push r{register} 0 | mov r{register} r14 0 | subi r14 4 | calli g
            storer r0 r{register} -1 | mov r14 r{register} 0 | pop r{register} 0 | ret 0
            g: ret 0
            """);

        var bases = front.BasesAt(6).ToDictionary(each => each.Variable);

        Assert.Equal((bases[14].Origin, 4), (bases[register].Origin, bases[register].Offset - bases[14].Offset));
    }

    [Theory]
    [InlineData("addi", "subi", false)]
    [InlineData("subi", "addi", true)]
    public void A_second_stack_is_found_with_its_start_and_its_direction(string grow, string shrink, bool growsDown)
    {
        FrontEnd front = FrontOf($"""
            la r7 300000 | calli f | syscall r0 0
            f: {grow} r7 1 | storer r0 r7 0 | {grow} r7 1 | storer r1 r7 0 | cmpi r0 0 | jeq out | calli f
            out: loadr r1 r7 0 | {shrink} r7 1 | loadr r0 r7 0 | {shrink} r7 1 | ret 0
            """);

        Assert.Contains(
            front.Stacks, stack => stack.Start is >= 299_990 and <= 300_010 && stack.GrowsDown == growsDown);
    }

    [Fact]
    public void A_function_that_ends_in_a_fault_never_returns()
    {
        FrontEnd front = FrontOf("calli good | calli bad | syscall r0 0 | bad: divi r0 0 | good: ret 0");

        Assert.Equal((true, false), (front.NeverReturns(3), front.NeverReturns(4)));
    }

    private static FrontEnd FrontOf(string source)
    {
        LoadedProgram program = KarmaSource.Brief(source);
        return program.Guest.CreateFrontEnd(program.Image, new RunSettings());
    }
}

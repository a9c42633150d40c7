using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Execution;

/// <summary>An ordinary mistake ends with its true cause, the same on every engine.</summary>
public class EndingTests
{
    private const string OverTheCode = "stack overflow: the stack has grown over the code";

    private static readonly RunSettings Unattended = new() { Unattended = true };

    [Fact]
    public void Endless_recursion_is_a_stack_overflow_with_its_calls_folded()
    {
        var outcome = Outcome.OnEveryEngine(Mistakes.Load("endless-recursion.krm"), Unattended);

        Assert.Equal(70, outcome.Status);
        Assert.StartsWith(
            $"""
            karma: fault at 0x00002 (fact+2, endless-recursion.krm:4): {OverTheCode}
                calli fact         r14=0x00000
              called from 0x00002 (fact+2, endless-recursion.krm:4), 524286 times
              called from 0x00008 (main+2, endless-recursion.krm:11)
            help: a recursion needs a case that returns
            """,
            outcome.Report);
    }

    [Theory]
    [InlineData("classic", "calli f | syscall r0 0 | f: calli f | ret 0")]
    [InlineData("early", "calli f | syscall r0 0 | f: calli f | ret 0")]
    [InlineData("framed", "prc 0 | calli f | syscall r0 0 | f: prc 0 | calli f | ret 0")]
    [InlineData("framed", "f: prc 0 | push r0 0 | calli f")]
    [InlineData("classic", "calli f | syscall r0 0 | f: subi r14 2000 | calli f | k: uint32 1")]
    [InlineData("classic", "again: push r0 -1 | jmp again")]
    [InlineData("classic", "f: subi r14 100 | storer r0 r14 1 | calli f")]
    [InlineData("classic", "f: load r1 k | loadr r2 r1 0 | push r0 -1 | push r0 -1 | calli f | k: uint64 0")]
    public void A_fault_or_halt_that_the_stack_caused_is_an_overflow(string dialect, string source)
    {
        var outcome = Outcome.OnEveryEngine(KarmaSource.Brief(source, dialect), Unattended);

        Assert.Equal(EndingKind.Fault, outcome.Ending.Kind);
        Assert.StartsWith("stack overflow: ", outcome.Ending.Cause);
        Assert.Equal(source.Contains("calli"), outcome.Report.Contains(" times\n"));
    }

    [Fact]
    public void A_recursion_that_buried_its_caller_and_then_returned_is_an_overflow()
    {
        var program = KarmaSource.Load("""
            f:  subi r0 1
                cmpi r0 0
                jeq out
                calli f
            out: ret 0
            main: lc r0 524284
                add r0 r0 0
                calli f
                syscall r0 0
            end main
            """);

        Ending ending = Outcome.OnEveryEngine(program, Unattended).Ending;

        Assert.Equal((8u, OverTheCode), (ending.Address, ending.Cause));
    }

    [Fact]
    public void Functions_that_call_each_other_are_folded_as_a_round()
    {
        var program = KarmaSource.Brief("calli a | syscall r0 0 | a: calli b | ret 0 | b: calli a | ret 0");

        Assert.Contains(
            """
              called from 0x00002 (a, test.krm:3)
              called from 0x00004 (b, test.krm:5)
              (these 2 calls, 49 times)
              called from 0x00002 (a, test.krm:3)
              called from 0x00000 (test.krm:1)
            """,
            Outcome.OnEveryEngine(program, new RunSettings { MaxStack = 100 }).Report);
    }

    [Fact]
    public void Under_strict_the_stack_overflows_where_it_meets_the_program() => Assert.StartsWith(
        "stack overflow: the stack has reached the program",
        Outcome.OnEveryEngine(Mistakes.Load("endless-recursion.krm"), new RunSettings { Strict = true }).Ending.Cause);

    [Theory]
    [InlineData("la r14 k | calli f | f: div r0 r2 0 | n: uint32 0 | k: uint32 0", "division by zero")]
    [InlineData("store r0 2 | push r0 0 | syscall r0 0", "halt waits for a signal that nobody will send")]
    [InlineData("lc r0 99 | push r0 0 | pop r15 0", "ran past the end of the code")]
    public void The_stack_is_not_blamed_for_what_it_did_not_do(string source, string cause) =>
        Assert.Equal(cause, Outcome.OnEveryEngine(KarmaSource.Brief(source, "classic"), Unattended).Ending.Cause);

    [Fact]
    public void An_unbalanced_push_blames_the_return_address_and_the_ret() => Assert.StartsWith(
        """
        karma: fault at 0x00002 (f+2, unbalanced-push.krm:4): bad return address 7: it lies outside the code
            ret 0              r14=0xffffe
          called from 0x00003 (main, unbalanced-push.krm:6)
        help: a function must pop all that it pushes
        """,
        Outcome.OnEveryEngine(Mistakes.Load("unbalanced-push.krm")).Report);

    [Theory]
    [InlineData("classic", "calli f | f: push r0 -1 | cmpi r0 0 | jeq b | ret 0 | b: ret 0", 5, "-1")]
    [InlineData("classic", "calli f | f: push r0 99 | cmpi r0 1 | jeq b | ret 0 | b: ret 0", 4, "99")]
    [InlineData("framed", "prc 0 | calli f | f: lc r0 500 | storer r0 r13 2 | ret 0", 4, "500")]
    public void The_very_ret_is_blamed(string dialect, string source, uint ret, string target)
    {
        Ending ending = Outcome.OnEveryEngine(KarmaSource.Brief(source, dialect)).Ending;

        Assert.Equal((ret, $"bad return address {target}: it lies outside the code"), (ending.Address, ending.Cause));
    }

    [Fact]
    public void A_program_without_an_exit_names_its_last_line_and_no_halt() => Assert.StartsWith(
        """
        karma: fault at 0x00002: ran past the end of the code
          after the last line, at 0x00001 (main+1, no-exit.krm:3)
        help: to end a program, write 'syscall r0 0'
        """,
        Outcome.OnEveryEngine(Mistakes.Load("no-exit.krm")).Report);

    [Theory]
    [InlineData("p.dis", "loadimm r1 <- #1\nout_number r1", "0004 (p.dis:2)\nhelp: to end a program, write 'exit'")]
    [InlineData("p.asm", "LDI R0, 65\nSYS 0", "0x0203 (p.asm:2)\nhelp: to end a program, write 'HLT'")]
    public void The_small_machines_name_their_last_line_too(string name, string source, string expected) =>
        Assert.Contains("after the last line, at " + expected, Outcome.OnEveryEngine(Load(name, source)).Report);

    [Fact]
    public void A_lab_program_whose_stack_buries_its_code_has_overflowed()
    {
        LoadedProgram program = Load("p.dis", """
            loadimm r2 <- #4096
            loadimm r3 <- #4
            f: sub r2 <- r2 - r3
            loadimm r4 <- #back
            store [r2] <- r4
            loadimm r0 <- #f
            back: exit
            """);

        Assert.StartsWith("stack overflow: ", Outcome.OnEveryEngine(program).Ending.Cause);
    }

    [Theory]
    [InlineData("jmp 500", "help: there is no instruction here")]
    [InlineData("ret 0", "help: 'ret' needs a call; to end a program, write 'syscall r0 0'")]
    public void Other_ways_not_to_exit_get_advice_and_show_no_halt(string source, string advice)
    {
        string report = Outcome.OnEveryEngine(KarmaSource.Brief(source, "classic")).Report;

        Assert.Contains(advice, report);
        Assert.DoesNotContain("halt", report);
    }

    [Fact]
    public void A_real_halt_waits_and_says_how_to_end()
    {
        CommandResult result = Command.Run("run", Mistakes.PathOf("halt.krm"), "--timeout", "0.1");

        Assert.Equal((124, "5"), (result.Status, result.Output));
        Assert.Matches("^karma: halt at 0x00002: waiting for .*; to end a program, write 'syscall r0 0'", result.Error);
    }

    [Fact]
    public void The_debugger_gives_the_same_cause() => Assert.Contains(
        "bad return address 7", Command.Run(["debug", Mistakes.PathOf("unbalanced-push.krm")], "continue\n").Error);

    private static LoadedProgram Load(string name, string source) =>
        ProgramLoader.Load(name, Encoding.UTF8.GetBytes(source), new LoadOptions());
}

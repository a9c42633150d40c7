using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Tools.Debugging;

public sealed class DebuggerTests : IDisposable
{
    // Prints n + (n - 1) + ... + 1, by recursion.
    private const string Sum = """
        sum: loadr r0 r14 2
            cmpi r0 0
            jeq out
            push r0 -1
            calli sum
            loadr r1 r14 2
            add r0 r1 0
        out: ret 1
        main: syscall r0 100
            push r0 0
            calli sum
            store r0 result
            syscall r0 102
            syscall r0 0
        result: uint32 0
        end main
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_watchpoint_and_a_step_back_find_the_planted_bug_as_the_manual_shows()
    {
        string squares = Checkout.PathOf("samples", "debugging", "squares");

        CommandResult result = Command.Run(
            "debug", squares + ".krm", "--input", squares + ".in", "--script", squares + ".script");

        Assert.EndsWith(
            """
            Watchpoint 2 on r1: the next instruction changes it from 9 to 0
            0x00002 (add_square+2, squares.krm:7): mul r0 r0 0    r0=4 r1=9
                7 |     mul r0 r0 0

            """,
            result.Error);
        Assert.Contains(result.Error, File.ReadAllText(Checkout.PathOf("docs", "inspecting.md")));
    }

    [Theory]
    [InlineData("break out; continue", "out, sum.krm:8")]
    [InlineData("break 12; continue", "main+3, sum.krm:12")]
    [InlineData("break sum.krm:6; continue", "sum+5, sum.krm:6")]
    [InlineData("break *0x3; continue", "sum+3, sum.krm:4")]
    [InlineData("b main+4; c", "main+4, sum.krm:13")]
    [InlineData("break main; run", "main, sum.krm:9")]
    [InlineData("break sum; break out; delete 1; continue", "out, sum.krm:8")]
    [InlineData("step 3", "sum, sum.krm:1")]
    [InlineData("next 3", "main+3, sum.krm:12")]
    [InlineData("break out; next 3", "out, sum.krm:8")]
    [InlineData("step 5; finish", "main+3, sum.krm:12")]
    [InlineData("next 3; reverse-step", "out, sum.krm:8")]
    [InlineData("next 3; reverse-next", "main+2, sum.krm:11")]
    [InlineData("step 5; reverse-finish", "main+2, sum.krm:11")]
    [InlineData("continue; reverse-continue", "main, sum.krm:9")]
    [InlineData("continue; watch result; reverse-continue", "main+3, sum.krm:12")]
    public void The_commands_stop_here(string commands, string place) => Assert.Contains(
        $" ({place}): ",
        Debug(commands).Error.Split('\n').Last(line => line.StartsWith("0x", StringComparison.Ordinal)));

    [Theory]
    [InlineData("break 5; continue; delete; next; print r0", "r0 = 0x00000003  3")]
    [InlineData(
        "break sum if [r14 + 2] == 1; continue; backtrace",
        "#2  0x00004 (sum+4, sum.krm:5)\n#3  0x0000a (main+2, sum.krm:11)")]
    [InlineData("step 3; stack", "0x0000000b  11  return to 0x0000b (main+3, sum.krm:12)\n0xfffff: 0x00000003  3")]
    [InlineData("step 2", "calli sum    r14=0xffffe\n   11 |     calli sum")]
    [InlineData("break out; continue; backtrace 1", "#0  0x00007 (sum+7, sum.krm:8)\nand 4 more")]
    [InlineData("break out; continue; up", "#1  0x00004 (sum+4, sum.krm:5)\n    5 |     calli sum")]
    [InlineData("break out; continue; up 3; down; print/d [r14+3]", "[r14+3] = 2")]
    [InlineData("break out; continue; frame 4; stack", "(karma) stack\n0xfffff: 0x00000003  3")]
    [InlineData("break out; continue; up; step; frame", "#0  0x00005 (sum+5, sum.krm:6)\n    6 |     loadr r1 r14 2")]
    [InlineData("break out; continue; delete; up 2; finish; print/d r0", "r0 = 3")]
    [InlineData("continue; x result 1", "0x0000f: 0x00000006  6  (result)")]
    [InlineData("step 5; info registers", "pc     0x00002 (sum+2, sum.krm:3)\nflags  greater")]
    [InlineData("print -1 - result", "= 0xfffffff0  -16")]
    [InlineData("watch r0; info break", "Watchpoint 1 on r0")]
    [InlineData("set r2 = -2.5; print/f r2; print /x r3", "r2 = -2.5\n(karma) print /x r3\nr3 = 0xc0040000")]
    [InlineData("set /f 100 = 3; x/f 100 2", "0x00064: 3\n0x00066: 0")]
    [InlineData("set var result = '+' - 44; print/u [result]", "[result] = 4294967295")]
    [InlineData("set flags = equal; set pc = 2; step; print/c pc + 58", "pc + 58 = 'A'")]
    [InlineData("set flags = less; print flags", "flags = less")]
    [InlineData("display r1; display/d r0; undisplay 1; step", "push r0 0\n2: r0 = 3")]
    [InlineData("step; set r1 = 5; reverse-step; print r1", "r1 = 0x00000000  0")]
    [InlineData("step; set r1 = 5; reverse-step; step; print r1", "r1 = 0x00000005  5")]
    [InlineData("watch r0 if r0 == 1; continue; print r0", "r0 = 0x00000001  1")]
    public void The_commands_show_this(string commands, string ending) =>
        Assert.EndsWith(ending + "\n", Debug(commands).Error);

    [Fact]
    public void Going_back_rewinds_the_input_and_does_not_repeat_the_output()
    {
        CommandResult result = Debug("continue; reverse-continue; print r0; step; print r0; continue");

        Assert.Equal("6", result.Output);
        Assert.Matches("(?s)r0 = 0x00000000.*r0 = 0x00000003.*ended with status 0", result.Error);
    }

    [Theory]
    [InlineData("step; set r0 = 4; continue", "10")]
    [InlineData("continue; reverse-continue; step; set r0 = 4; continue", "610")]
    [InlineData("continue; reverse-continue; set r5 = 1; continue", "66")]
    [InlineData("step; set r0 = 4; continue; restart; continue; run", "1066")]
    [InlineData("watch result; continue; restart; continue; continue", "6")]
    public void After_a_change_or_a_restart_the_same_input_is_read_again(string commands, string output) =>
        Assert.Equal(output, Debug(commands).Output);

    [Fact]
    public void A_read_that_failed_in_a_dropped_future_spoils_nothing()
    {
        string program = _folder.Write("a.krm", "syscall r0 100\nsyscall r1 100\nsyscall r0 102\nend 0");

        Assert.Equal("7", Command.Run(["debug", program], "s 2\n7 x\nrc\nset r9 = 1\ns 3\n").Output);
    }

    [Fact]
    public void Without_an_input_file_the_guest_reads_the_next_line_and_its_end_is_told()
    {
        string program = _folder.Write("sum.krm", Sum);

        CommandResult result = Command.Run(["debug", program], "run\n4\nrun\n");

        Assert.Equal("100", result.Output);
        Assert.Single(result.Error.Split('\n'), line => line.Contains("input ends here", StringComparison.Ordinal));
    }

    [Fact]
    public void A_fault_is_shown_and_can_be_undone()
    {
        CommandResult result = Command.Run(
            ["debug", _folder.Write("a.krm", "lc r0 7\ndivi r0 0\nend 0")], "c\nc\nrs\nc\n");

        Assert.Matches(
            @"(?s)division by zero.*the program has ended.*\(a.krm:2\): divi r0 0    r0=7.*division by zero",
            result.Error);
    }

    [Fact]
    public void An_image_is_debugged_with_the_labels_of_its_disassembly()
    {
        string image = _folder.Write("sum.a", KarmaSource.Image(Sum).ToFile());

        Assert.Contains(
            "(loc_7, disassembly:12): ret 1", Command.Run(["debug", image], "break loc_7\nrun\n").Error);
    }

    [Fact]
    public void There_is_no_way_back_while_several_contexts_are_alive() => Assert.Contains(
        "The history goes back no further than this, step 50.",
        Command.Run(["debug", Checkout.PathOf("samples", "nabla", "primes.asm")], "step 50\nreverse-step\n").Error);

    [Theory]
    [InlineData("contnue", "did you mean 'continue'?")]
    [InlineData("break mian", "did you mean 'main'?")]
    [InlineData("break other.krm:3", "no file 'other.krm'")]
    [InlineData("break 99", "no instruction at line 99")]
    [InlineData("break sum if r0", "a condition is a comparison")]
    [InlineData("watch 0x100000", "outside memory")]
    [InlineData("step -1", "not a number above 0")]
    [InlineData("finish", "no call is under way")]
    [InlineData("up", "the outermost frame is #0")]
    [InlineData("down", "this is the innermost frame")]
    [InlineData("break sum if result == 5", "for the value there write '[result] == 5'")]
    [InlineData("break sum if r0 < result", "'r0 < [result]', and for the address 'result+0'")]
    [InlineData("delete 4", "no breakpoint or watchpoint 4")]
    [InlineData("print r0 +", "is missing")]
    [InlineData("print/q r0", "no format '/q'")]
    [InlineData("print/f r15", "no room for a double")]
    [InlineData("set r0", "'set r0 = 5'")]
    [InlineData("set r0 = 0x100000000", "does not fit 32 bits")]
    [InlineData("set flags = 3", "one of none, less, equal, greater")]
    [InlineData("undisplay 2", "no display 2")]
    public void A_wrong_command_ends_a_script_but_not_a_conversation(string command, string says)
    {
        CommandResult script = Debug($"step; {command}; continue");
        CommandResult conversation = Command.Run(["debug", _folder.PathOf("sum.krm")], command + "\nc\n0\n");

        Assert.Equal((64, ""), (script.Status, script.Output));
        Assert.Contains("script:2:", script.Error);
        Assert.Equal((0, "0"), (conversation.Status, conversation.Output));
        Assert.All([script.Error, conversation.Error], error => Assert.Contains(says, error));
    }

    [UnixFact]
    public void Ctrl_C_returns_to_the_prompt()
    {
        string program = _folder.Write("a.krm", "syscall r0 102\njmp 1\nend 0");
        using ChildProcess debugger = ChildProcess.Karma("debug", program);
        debugger.Send("continue\n");
        debugger.AwaitOutput("0");

        debugger.Signal("INT");

        CommandResult result = debugger.Finish("print pc\n");
        Assert.Equal(0, result.Status);
        Assert.Matches("(?s)Interrupted.*pc = 0x00000001", result.Error);
    }

    private CommandResult Debug(string commands) => Command.Run(
        "debug", _folder.Write("sum.krm", Sum),
        "--input", _folder.Write("input", "3 100"),
        "--script", _folder.Write("script", commands.Replace(';', '\n')));
}

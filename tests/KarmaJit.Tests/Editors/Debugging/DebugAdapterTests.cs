using System.Diagnostics;
using System.Text.Json.Nodes;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Editors.Debugging;

public sealed class DebugAdapterTests : IDisposable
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
        half: double 0.5
        wide: uint64 0x100000001
        word: string "Да\n"
        end main
        """;

    private readonly TempFolder _folder = new();
    private readonly DebugClient _client = new();
    private readonly string _sum;

    public DebugAdapterTests() => _sum = _folder.Write("sum.krm", Sum);

    public void Dispose()
    {
        _client.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void It_steps_in_over_out_and_back_and_runs_to_the_end()
    {
        LaunchSum();

        Assert.Equal(
            ["step 11", "step 12", "step 13", "step 12", "step 1", "step 13", "entry 10"],
            "next stepIn next stepBack stepIn stepOut reverseContinue".Split().Select(_client.Move));
        _client.Body("continue");
        Assert.Equal(0, (int)_client.Event("exited")["exitCode"]);
        _client.Event("terminated");
        Assert.Equal("6", _client.Output());
        _client.Body("disconnect");
        Assert.Equal(0, _client.AwaitExit());
    }

    [Fact]
    public void A_conditional_breakpoint_stops_with_the_calls_under_way_in_both_directions()
    {
        LaunchSum();
        JsonArray set = _client.Break(
            _sum, new { line = 2, condition = "r0 == 1" }, new { line = 16 }, new { line = 1, condition = "r0" });

        Assert.Equal([true, false, false], set.Select(breakpoint => (bool)breakpoint["verified"]));
        Assert.Equal("breakpoint 2", _client.Move("continue"));
        Assert.Equal(
            ["sum 2", "sum 5", "sum 5", "main 12"],
            _client.Frames().Select(frame => $"{frame["name"]} {frame["line"]}"));
        Assert.Equal(_sum, (string)_client.Frames()[0]["source"]["path"]);

        Assert.Equal(10, (int)Assert.Single(_client.Break(_sum, new { line = 9 }))["line"]);
        Assert.Equal("breakpoint 10", _client.Move("reverseContinue"));
    }

    [Fact]
    public void Breakpoints_may_come_before_the_launch_and_lie_in_an_included_file_or_on_the_first_line()
    {
        string library = _folder.Write("lib/f.krm", "# f\nf: ret 0");
        string main = _folder.Write("main.krm", "include lib/f.krm\nmain: calli f\nend main");
        Assert.False((bool)_client.Break(library, new { line = 1 })[0]["verified"]);
        _client.Launch("main.krm", new { cwd = _folder.Root });
        _client.Break(main, new { line = 2 });

        Assert.True((bool)_client.Event("breakpoint")["breakpoint"]["verified"]);
        Assert.Equal("breakpoint 2", _client.Move("configurationDone"));
        Assert.Equal("breakpoint 2", _client.Move("continue"));
        Assert.Equal([library, main], _client.Frames().Select(frame => (string)frame["source"]["path"]));
    }

    [Fact]
    public void A_data_breakpoint_stops_after_the_change_and_going_back_before_it()
    {
        LaunchSum();
        string dataId = (string)_client.Body("dataBreakpointInfo", _client.Variable("Data", "result"))["dataId"];
        _client.Body("setDataBreakpoints", new { breakpoints = new[] { new { dataId } } });

        Assert.Equal("data breakpoint 14", _client.Move("continue"));
        Assert.Contains("[result]: changed from 0 to 6", _client.Output("console"));
        Assert.Equal("data breakpoint 13", _client.Move("reverseContinue"));
    }

    [Fact]
    public void Registers_flags_the_stack_and_data_are_shown_and_set()
    {
        LaunchSum();
        Assert.Equal(["result=0", "half=0.5", "wide=4294967297", "word=\"Да\\n\""], _client.Variables("Data"));

        Assert.Equal("-2", _client.Set("Registers", "r2", "-2"));
        Assert.Equal(["unsigned=4294967294", "signed=-2", "hex=0xfffffffe"], _client.Variables("Registers/r2")[..3]);
        Assert.Equal("-1.5", _client.Set("Registers/r2", "double", "-1.5"));
        Assert.Equal("0xbff80000", _client.Evaluate("/x r3"));
        Assert.Equal("less", _client.Set("Registers", "flags", "less"));
        Assert.Equal("2", _client.Set("Data", "half", "2"));
        Assert.Equal("\"ok\"", _client.Set("Data", "word", "\"ok\""));
        Assert.Equal("'k'", _client.Evaluate("/c [word + 1]"));
        Assert.Contains("room for 5", _client.Refusal("setVariable", _client.Variable("Data", "word", "\"longer\"")));
        Assert.Contains("32 bits", _client.Refusal("setVariable", _client.Variable("Data", "result", "0x100000000")));

        _client.Move("next");
        _client.Move("next");
        Assert.Equal(["[r14+1]=3"], _client.Variables("Stack"));
        _client.Set("Stack", "[r14+1]", "10");
        _client.Body("continue");
        _client.Event("terminated");
        Assert.Equal("55", _client.Output());
    }

    [Fact]
    public void Expressions_are_evaluated_and_assigned()
    {
        LaunchSum(new { stopOnEntry = true, set = new { r5 = 7 } });

        Assert.Equal(
            ["7", "9", "true", "0.5", "0x00008", "none"],
            new[] { "r5", "r5 + 2", "r5 >= 7", "[half]", "main", "flags" }.Select(text => _client.Evaluate(text)));
        Assert.Equal("8", _client.Evaluate("result = r5 + 1", "repl"));
        Assert.Equal("8", _client.Evaluate("[result]"));
        _client.Body("setExpression", new { expression = "pc", value = "out" });
        Assert.Equal(8, (int)_client.Frames()[0]["line"]);
        Assert.Contains("did you mean 'result'?", _client.Refusal("evaluate", new { expression = "reslt" }));
    }

    [Fact]
    public void Memory_is_read_written_and_disassembled()
    {
        LaunchSum();
        string result = (string)_client.Body("evaluate", new { expression = "result" })["memoryReference"];

        _client.Body("writeMemory", new { memoryReference = result, offset = 1, data = new byte[] { 2 } });
        Assert.Equal("512", _client.Evaluate("[result]"));
        JsonNode cell = _client.Body("readMemory", new { memoryReference = result, count = 4 });
        Assert.Equal([0, 2, 0, 0], Convert.FromBase64String((string)cell["data"]));
        JsonNode end = _client.Body("readMemory", new { memoryReference = "0xfffff", count = 10 });
        Assert.Equal(6, (int)end["unreadableBytes"]);
        _client.Refusal("writeMemory", new { memoryReference = "0xfffff", data = new byte[5] });
        var partly = new { memoryReference = "0xfffff", data = new byte[5], allowPartial = true };
        Assert.Equal(4, (int)_client.Body("writeMemory", partly)["bytesWritten"]);

        var around = new { memoryReference = "0x1", instructionOffset = -2, instructionCount = 3 };
        Assert.Equal(
            ["-1   ", "0x00000 sum loadr r0 r14 2 1", "0x00001  cmpi r0 0 2"],
            _client.Body("disassemble", around)["instructions"].AsArray()
                .Select(each => $"{each["address"]} {each["symbol"]} {each["instruction"]} {each["line"]}"));
        var breakpoints = new[] { new { instructionReference = "0x8", offset = -4 } };
        _client.Body("setInstructionBreakpoints", new { breakpoints });
        Assert.Equal("instruction breakpoint 8", _client.Move("continue"));
    }

    [Fact]
    public void A_read_waits_for_typed_input_and_can_be_paused()
    {
        _client.Launch(_sum);
        _client.Body("configurationDone");
        _client.AwaitRead();

        Assert.Equal("pause 10", _client.Move("pause"));
        _client.Body("continue");
        _client.AwaitRead();
        _client.Evaluate("4", "repl");
        _client.Event("terminated");
        Assert.Equal("10", _client.Output());
    }

    [Fact]
    public void A_fault_stops_on_its_line_and_can_be_mended()
    {
        _client.Launch(_folder.Write("a.krm", "lc r0 8\ndiv r0 r2 0\nsyscall r0 102\ndivi r0 0\nend 0"));

        Assert.Equal("exception 2", _client.Move("configurationDone"));
        Assert.Equal("division by zero", (string)_client.Body("exceptionInfo")["description"]);
        _client.Set("Registers", "r2", "2");
        Assert.Equal("exception 4", _client.Move("continue"));
        Assert.Equal("4", _client.Output());
        _client.Body("continue");
        Assert.Equal(70, (int)_client.Event("exited")["exitCode"]);
    }

    [Fact]
    public void A_guest_that_leaves_its_code_stops_on_the_line_that_left()
    {
        _client.Launch(_folder.Write("a.krm", "f: push r0 99\nret 0\ncalli f\nlast: lc r0 1\nend 2"));

        Assert.Equal("exception 2", _client.Move("configurationDone"));
        _client.Evaluate("[r14] = last", "repl");
        Assert.Equal("exception 4", _client.Move("continue"));
    }

    [Fact]
    public void An_endless_guest_takes_breakpoints_and_a_pause_as_it_runs()
    {
        string path = _folder.Write("a.krm", "addi r0 1\njmp 0\nend 0");
        _client.Launch(path);
        _client.Body("configurationDone");

        Assert.Contains("running", _client.Refusal("next"));
        Assert.StartsWith("pause", _client.Move("pause"));
        _client.Body("continue");
        _client.Break(path, new { line = 2 });
        Assert.Equal("breakpoint", (string)_client.Event("stopped")["reason"]);
        _client.Break(path);
        _client.Body("continue");
        _client.Body("terminate");
        _client.Event("terminated");
    }

    [Fact]
    public void A_launch_that_fails_says_why_and_the_run_options_hold()
    {
        string wrong = _folder.Write("wrong.krm", "jmp nowhere\nend 0");

        Assert.Contains("no program", _client.Refusal("stackTrace"));
        Assert.Contains("needs 'program'", _client.Refusal("launch"));
        Assert.Contains("no such file", _client.Refusal("launch", new { program = "-" }));
        Assert.StartsWith("wrong.krm:1: the label 'nowhere'", _client.Refusal("launch", new { program = wrong }));
        Assert.Contains("whole number", _client.Refusal("launch", new { program = _sum, maxSteps = "many" }));
        _client.Launch(_sum, new { maxSteps = 2, input = _folder.Write("input", "3") });
        Assert.Contains("starts with 'configurationDone'", _client.Refusal("continue"));
        Assert.Equal("exception 12", _client.Move("configurationDone"));
        Assert.Contains("the limit of 2 steps", _client.Output("stderr"));
    }

    [Fact]
    public void An_image_is_debugged_in_its_disassembly()
    {
        _client.Launch(_folder.Write("sum.a", KarmaSource.Image(Sum).ToFile()), new { stopOnEntry = true });
        _client.Move("configurationDone");
        JsonNode frame = _client.Frames()[0];

        string text = (string)_client.Body("source", frame["source"])["content"];

        Assert.Contains("syscall r0 100", text.Split('\n')[(int)frame["line"] - 1]);
    }

    [Theory]
    [InlineData("lab/fibonacci.dis")]
    [InlineData("karambit/hello.tb")]
    [InlineData("nabla/hello.asm")]
    public void The_other_machines_are_debugged_too(string sample)
    {
        _client.Launch(Checkout.PathOf("samples", sample), new { stopOnEntry = true });
        _client.Move("configurationDone");
        string[] before = _client.Variables("Registers");
        string memoryReference = (string)_client.Frames()[0]["instructionPointerReference"];

        JsonNode listed = _client.Body("disassemble", new { memoryReference, instructionCount = 2 })["instructions"];
        Assert.Equal(memoryReference, (string)listed[0]["address"]);
        _client.Move("stepIn");
        Assert.Equal("9", _client.Set("Registers", "r3", "9"));
        _client.Move("stepBack");
        Assert.Equal(before, _client.Variables("Registers"));
    }

    [Fact]
    public void A_label_is_an_address_and_a_comparison_that_forgets_it_is_told_what_to_write()
    {
        LaunchSum();
        _client.Evaluate("[result] = 5", "repl");

        Assert.Equal("0x0000f → 5", _client.Evaluate("result"));
        Assert.Equal("true", _client.Evaluate("[result] == 5"));
        Assert.Contains("write '[result] == 5'", _client.Refusal("evaluate", new { expression = "result == 5" }));
        Assert.Contains(
            "write '[result] == 5'",
            (string)_client.Break(_sum, new { line = 2, condition = "result == 5" })[0]["message"]);
    }

    [Fact]
    public void Arrays_are_shown_and_a_long_one_in_pages()
    {
        const string Source = "la r1 a\nret 0\na: uint32 5, 3, 8\nd: double 1, 2.5\nb: .space 500\nend 0";
        _client.Launch(_folder.Write("a.krm", Source), new { stopOnEntry = true });
        _client.Move("configurationDone");
        _client.Move("next");

        Assert.Equal(["a=5, 3, 8", "d=1, 2.5", "b=0, 0, 0, 0, 0, 0, 0, 0, ..."], _client.Variables("Data"));
        Assert.Equal(["[0]=1", "[1]=2.5"], _client.Variables("Data/d"));
        Assert.Equal("7", _client.Set("Data/b", "[499]", "7"));
        Assert.Equal(["3, 8", "0, 7"], [_client.Evaluate("r1+1@2"), _client.Evaluate("b+498@2")]);
        Assert.Equal(500, (int)_client.Body("evaluate", new { expression = "b" })["indexedVariables"]);
        Assert.Contains("inside memory", _client.Refusal("evaluate", new { expression = "a@2000000" }));
    }

    [Fact]
    public void Each_frame_has_its_own_registers_and_a_stack_with_offsets_and_return_addresses()
    {
        LaunchSum();
        _client.Break(_sum, new { line = 2, condition = "r0 == 2" });
        _client.Move("continue");

        Assert.Equal(
            ["[r14+1]=return to 0x00005 (sum+5, sum.krm:6)", "[r14+2]=2"], _client.Variables("Stack")[..2]);
        Assert.Equal(
            ["[r14+1]=2", "[r14+2]=return to 0x0000b (main+3, sum.krm:13)", "[r14+3]=3"],
            _client.Variables("Stack", frameId: 2));
        Assert.Equal(("r0=2", "r0=3"), (_client.Variables("Registers")[0], _client.Variables("Registers", 2)[0]));
        Assert.Equal("3", (string)_client.Body("evaluate", new { expression = "[r14+3]", frameId = 2 })["result"]);
        Assert.Contains(
            "outer frame", _client.Refusal("setExpression", new { expression = "r0", frameId = 2, value = "1" }));
    }

    [Theory]
    [InlineData("2", "2")]
    [InlineData(">= 3", "1 0")]
    [InlineData("% 2", "2 0")]
    public void A_hit_count_and_a_log_message_choose_what_is_printed(string hitCondition, string logged)
    {
        LaunchSum();
        _client.Break(_sum, new { line = 2, hitCondition, logMessage = "n is {[r14+2]}." });

        _client.Body("continue");

        _client.Event("terminated");
        Assert.Equal(string.Concat(logged.Split().Select(n => $"n is {n}.\n")), _client.Output("console"));
    }

    [Fact]
    public void A_hit_count_stops_at_that_arrival()
    {
        LaunchSum();
        JsonArray set = _client.Break(
            _sum,
            new { line = 2, hitCondition = "3" },
            new { line = 3, hitCondition = "often" },
            new { line = 4, logMessage = "{nothing}" });

        Assert.Equal([true, false, false], set.Select(breakpoint => (bool)breakpoint["verified"]));
        Assert.Equal(("breakpoint 2", "1"), (_client.Move("continue"), _client.Evaluate("r0")));
    }

    [Fact]
    public void A_guest_that_floods_is_held_back_and_loses_no_output()
    {
        var clock = Stopwatch.StartNew();
        _client.Launch(Mistakes.PathOf("endless-countdown.krm"));
        _client.Body("configurationDone");
        string first = (string)_client.Take(each => (string)each["body"]?["category"] == "stdout")["body"]["output"];
        Thread.Sleep(300);

        Assert.StartsWith("pause", _client.Move("pause"));

        // A slow computer only raises the bound.
        string[] lines = (first + _client.Output()).Split('\n')[..^1];
        Assert.InRange(lines.Length, 1, 2000 * (clock.Elapsed.TotalSeconds + 1));
        Assert.Equal(lines.Select((_, i) => $"{(uint)(5 - i)}"), lines);
    }

    [Fact]
    public void A_line_without_end_is_broken()
    {
        _client.Launch(_folder.Write("a.krm", "syscall r0 102\njmp 0\nend 0"), new { maxOutput = 1200 });
        _client.Move("configurationDone");

        Assert.Equal([500, 500, 200], _client.Output().Split('\n').Select(line => line.Length));
    }

    [Fact]
    public void The_thread_is_announced_and_steps_are_answered_with_no_body()
    {
        LaunchSum();

        Assert.Equal("started", (string)_client.Event("thread")["reason"]);
        Assert.All(["next", "stepIn", "stepBack", "reverseContinue", "stepOut"], command =>
        {
            Assert.False(_client.Request(command, new { threadId = 1 }).AsObject().ContainsKey("body"));
            _client.Take(message => (string)message["event"] is "stopped" or "terminated");
        });
        Assert.Contains("only once", _client.Refusal("initialize"));
    }

    [Fact]
    public void The_editors_own_ways_are_heeded()
    {
        string uri = new Uri(_sum).AbsoluteUri;
        using var client = new DebugClient(new { clientID = "vscode", pathFormat = "uri" });
        client.Launch(uri);
        client.Break(uri, new { line = 11 });
        var breakpoints = new[] { new { instructionReference = "0x8", offset = 2 } };

        Assert.Equal(12, (int)client.Body("setInstructionBreakpoints", new { breakpoints })["breakpoints"][0]["line"]);
        client.Body("configurationDone");
        client.Evaluate("3", "repl");
        client.Event("stopped");
        Assert.Equal((uri, 11), ((string)client.Frames()[0]["source"]["path"], (int)client.Frames()[0]["line"]));
        Assert.Null(client.Body("evaluate", new { expression = "result" })["memoryReference"]);
    }

    private void LaunchSum(object options = null)
    {
        _client.Launch(_sum, options ?? new { stopOnEntry = true, input = _folder.Write("input", "3") });
        Assert.Equal("entry 10", _client.Move("configurationDone"));
    }
}

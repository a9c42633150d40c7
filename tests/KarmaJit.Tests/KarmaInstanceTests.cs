using System.IO.Pipes;
using System.Text;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests;

public class KarmaInstanceTests
{
    private delegate double Scale(int factor, double value, uint less);

    public static TheoryData<Engine> Engines => [.. Enum.GetValues<Engine>()];

    public static TheoryData<string, Engine> Everywhere
    {
        get
        {
            var all = new TheoryData<string, Engine>();
            foreach (Engine engine in Enum.GetValues<Engine>())
            {
                Array.ForEach(Functions.Dialects, dialect => all.Add(dialect, engine));
            }

            return all;
        }
    }

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void Arguments_and_results_follow_the_dialects_convention(string dialect, Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine }, dialect);

        Assert.Equal(7u, guest.GetFunction<uint, uint, uint>("minus")(9, 2));
        Assert.Equal(-7, guest.GetFunction<int, int, int>("minus")(2, 9));
        Assert.Equal(0.1 * 0.1, guest.GetFunction<double, double>("square")(0.1));
        Assert.Equal((3 * 0.7) - 5, guest.GetFunction<int, double, uint, double>("scale")(3, 0.7, 5));
        Assert.Equal((3 * 0.7) - 5, guest.GetDelegate<Scale>("scale")(3, 0.7, 5));
    }

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void Memory_lasts_between_calls_and_registers_are_put_back(string dialect, Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine }, dialect);
        uint[] before = RegistersOf(guest);
        Func<uint> next = guest.GetFunction<uint>("next");

        guest.GetAction<uint>("keep")(10);
        Assert.Equal([11u, 12u], [next(), next()]);
        Assert.Equal(12u, guest.Memory[guest.AddressOf("count")]);
        Assert.Equal(before, RegistersOf(guest));
    }

    [Fact]
    public void Instances_of_one_program_share_no_memory()
    {
        KarmaProgram program = KarmaProgram.Assemble(Functions.In("classic"));
        using KarmaInstance first = program.Instantiate(), second = program.Instantiate();

        first.GetAction<uint>("keep")(10);
        Assert.Equal(1u, second.GetFunction<uint>("next")());
    }

    [Fact]
    public void An_image_is_called_by_address()
    {
        using KarmaInstance guest = Image().Instantiate();

        Assert.Equal(7u, guest.GetFunction<uint, uint, uint>(0)(9, 2));
        Assert.Contains("an image keeps none", Assert.Throws<ArgumentException>(() => guest.GetAction("next")).Message);
    }

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void A_call_that_does_not_return_throws_and_the_next_one_works(string dialect, Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine, MaxSteps = 1000 }, dialect);
        Func<uint, uint, uint> divide = guest.GetFunction<uint, uint, uint>("divide");

        GuestException fault = Assert.Throws<GuestException>(() => divide(8, 0));
        Assert.Matches(@"^The guest faulted at 0x00019 \(divide\+3, source:\d+\): division by zero\.$", fault.Message);
        Assert.Equal((RunOutcome.Fault, 8ul), (fault.Result.Outcome, fault.Result.Registers[0]));
        Assert.Equal(RunOutcome.Exited, Assert.Throws<GuestException>(guest.GetAction("quit")).Result.Outcome);
        RunResult limit = Assert.Throws<GuestException>(guest.GetAction("forever")).Result;
        Assert.Equal((RunOutcome.StepLimit, 1000), (limit.Outcome, limit.Steps));
        Assert.Equal(4u, divide(8, 2));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Each_call_may_take_all_the_steps_and_no_more(Engine engine)
    {
        // Two to start, four for each round, and the return.
        using KarmaInstance guest = Instantiate(new() { Engine = engine, MaxSteps = 2 + (4 * 500) + 1 });
        Func<uint, uint> spin = guest.GetFunction<uint, uint>("spin");

        Assert.Equal([1500u, 1500u], [spin(500), spin(500)]);
        Assert.Throws<GuestException>(() => spin(501));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Each_call_may_write_up_to_the_limit_and_is_flushed(Engine engine)
    {
        var output = new MemoryStream();
        var input = new MemoryStream("123 456 7890 1"u8.ToArray());
        using KarmaInstance guest = Instantiate(new() { Engine = engine, MaxOutput = 3 }, "classic", input, output);
        Action echo = guest.GetAction("echo");

        echo();
        echo();
        Assert.Equal(RunOutcome.OutputLimit, Assert.Throws<GuestException>(echo).Result.Outcome);
        echo();
        Assert.Equal("1234567891", Encoding.ASCII.GetString(output.ToArray()));
    }

    [Fact]
    public void Input_that_arrives_after_its_end_is_read_by_a_later_call()
    {
        var input = new MemoryStream();
        using KarmaInstance guest = Instantiate(new(), "classic", input);
        Func<uint> echo = guest.GetFunction<uint>("echo");

        Assert.Equal(0u, echo());
        input.Write("42"u8);
        input.Position = 0;
        Assert.Equal(42u, echo());
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_call_that_was_cancelled_while_waiting_loses_no_input(Engine engine)
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var reader = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        using KarmaInstance guest = Instantiate(new() { Engine = engine }, "classic", reader);
        Func<uint> echo = guest.GetFunction<uint>("echo");
        CancellationToken soon = Soon.Cancelled(100);

        guest.CancellationToken = soon;
        Assert.Equal(RunOutcome.Cancelled, Assert.Throws<GuestException>(() => echo()).Result.Outcome);
        writer.Write("42 "u8);
        guest.CancellationToken = default;
        Assert.Equal(42u, echo());
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_token_stops_code_that_was_compiled_before_it_was_set(Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine });
        Func<uint, uint> spin = guest.GetFunction<uint, uint>("spin");
        Assert.Equal(30_000u, spin(10_000));
        CancellationToken soon = Soon.Cancelled(50);

        guest.CancellationToken = soon;
        Assert.Equal(RunOutcome.Cancelled, Assert.Throws<GuestException>(() => spin(0)).Result.Outcome);
        guest.CancellationToken = default;
        Assert.Equal(3u, spin(1));
    }

    [Fact]
    public void A_timeout_starts_with_the_call_and_holds_though_a_handler_is_slow()
    {
        using KarmaInstance guest = Instantiate(new() { Timeout = TimeSpan.FromMilliseconds(100) });
        int served = 0;
        guest.Serve(200, _ => Thread.Sleep(++served * 60));
        Thread.Sleep(150);

        Assert.Equal(RunOutcome.TimeLimit, Assert.Throws<GuestException>(guest.GetAction("nag")).Result.Outcome);
        Assert.InRange(served, 1, 2);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_host_write_into_compiled_code_takes_effect(Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine });
        (Func<uint> answer, uint address) = (guest.GetFunction<uint>("answer"), guest.AddressOf("answer"));
        Func<uint, uint> spin = guest.GetFunction<uint, uint>("spin");
        Assert.Equal((41u, 30u), (answer(), spin(10)));

        guest.Memory[address]++;
        uint[] loop = new uint[4];
        guest.Memory.Read(guest.AddressOf("spin"), loop);
        loop[2] += 2;
        guest.Memory.Write(guest.AddressOf("spin"), loop);
        Assert.Equal((42u, 50u), (answer(), spin(10)));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Code_that_the_host_puts_in_free_memory_can_be_called(Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine });
        uint[] code = new uint[2];
        guest.Memory.Read(guest.AddressOf("answer"), code);
        guest.Memory.Write(0x8000, code);

        Assert.Equal(41u, guest.GetFunction<uint>(0x8000)());
    }

    [Fact]
    public void An_access_that_leaves_memory_is_refused_whole()
    {
        using KarmaInstance guest = Instantiate(new());
        long last = guest.Memory.Length - 1;

        Assert.Throws<ArgumentOutOfRangeException>(() => guest.Memory[-1]);
        Assert.Throws<ArgumentOutOfRangeException>(() => guest.Memory[1L << 32] = 1);
        Assert.Throws<ArgumentOutOfRangeException>(() => guest.Registers[16]);
        Assert.StartsWith(
            "The 2 words from 1048575 reach outside memory, whose cells are 0 to 1048575.",
            Assert.Throws<ArgumentOutOfRangeException>(() => guest.Memory.Write(last, [1, 2])).Message);
        Assert.Equal(0u, guest.Memory[last]);
    }

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void A_handler_sees_and_changes_registers_and_memory(string dialect, Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine }, dialect);
        Func<uint, uint> ask = guest.GetFunction<uint, uint>("ask");
        Assert.Equal("unknown system call 200", Assert.Throws<GuestException>(() => ask(1)).Result.Cause);

        guest.Serve(200, register => guest.Registers[register] *= ++guest.Memory[500]);
        Assert.Equal([21u, 41u], [ask(20), ask(20)]);

        guest.Serve(200, null);
        Assert.Throws<GuestException>(() => ask(1));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_handlers_exception_reaches_the_caller_as_it_is(Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine });
        var thrown = new IOException("from the host");
        guest.Serve(200, _ => throw thrown);

        Assert.Same(thrown, Assert.Throws<IOException>(() => guest.GetAction<uint>("ask")(1)));
        Assert.Equal(41u, guest.GetFunction<uint>("answer")());
    }

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void A_handler_may_call_back_but_not_without_end(string dialect, Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine }, dialect);
        Func<uint, uint> ask = guest.GetFunction<uint, uint>("ask");
        guest.Serve(200, r => guest.Registers[r] = guest.Registers[r] == 0 ? 0 : ask(guest.Registers[r] - 1));

        Assert.Equal(11u, ask(10));
        Assert.Contains("nest more than 64", Assert.Throws<InvalidOperationException>(() => ask(1000)).Message);
        Assert.Equal(11u, ask(10));
    }

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void A_run_in_slices_ends_as_a_whole_one_does(string dialect, Engine engine)
    {
        KarmaProgram program = KarmaProgram.Assemble(Functions.In(dialect));
        RunResult whole = program.Run(Stream.Null, Stream.Null, new() { Engine = Engine.Interpreter });
        var output = new MemoryStream();
        using KarmaInstance guest = program.Instantiate(new() { Engine = engine }, output: output);
        Func<uint, uint> spin = guest.GetFunction<uint, uint>("spin");

        long steps = 0;
        RunResult slice;
        for (int length = 0; (slice = guest.Run(length)).Outcome == RunOutcome.StepLimit; length++)
        {
            // A call between two slices disturbs neither the registers nor the flags.
            Assert.Equal((length, 6u), (slice.Steps, spin(2)));
            steps += length;
        }

        Assert.Equal((RunOutcome.Exited, whole.Steps), (slice.Outcome, steps + slice.Steps));
        Assert.Equal(whole.Registers, slice.Registers);
        Assert.Equal("5050"u8, output.ToArray());
        Assert.Same(slice, guest.Run(1));
        Assert.Equal(101u, guest.GetFunction<uint>("next")());
    }

    [Fact]
    public void The_places_where_a_run_pauses_are_not_compiled()
    {
        string body = string.Concat(Enumerable.Repeat("addi r0 1\n", 100));
        KarmaProgram program = KarmaProgram.Assemble($"top: {body} jmp top\nend top");
        using KarmaInstance guest = program.Instantiate(new() { Engine = Engine.Jit });

        Assert.All(Enumerable.Range(0, 50), _ => Assert.Equal(1000, guest.Run(1000).Steps));
        var counting = new RunSettings { CountSteps = true, Unattended = true };
        Assert.Equal(1, program.Executables.For(counting, Engine.Jit).Statistics.Regions);
    }

    [Fact]
    public void A_run_that_was_cancelled_while_waiting_reads_again()
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var reader = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        KarmaProgram program = KarmaProgram.Assemble("syscall r1 100\nsyscall r0 0\nend 0");
        using KarmaInstance guest = program.Instantiate(input: reader);
        CancellationToken soon = Soon.Cancelled(100);

        guest.CancellationToken = soon;
        Assert.Equal(RunOutcome.Cancelled, guest.Run().Outcome);
        writer.Write("42 "u8);
        guest.CancellationToken = default;
        Assert.Equal(42ul, guest.Run().Registers[1]);
    }

    [Fact]
    public void Output_that_cannot_be_delivered_fails_the_call_or_the_slice()
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        writer.ClientSafePipeHandle.Dispose();
        KarmaProgram program = KarmaProgram.Assemble("syscall r0 102\ntop: jmp top\nf: syscall r0 102\nret 0\nend 0");
        using KarmaInstance guest = program.Instantiate(output: writer);

        Assert.Equal(RunOutcome.OutputFailed, Assert.Throws<GuestException>(guest.GetAction("f")).Result.Outcome);
        Assert.Equal(RunOutcome.OutputFailed, guest.Run(10).Outcome);
    }

    [Fact]
    public void A_run_whose_handler_threw_repeats_that_system_call()
    {
        using KarmaInstance guest = Brief(".syscall 7 | lc r1 5 | syscall r1 7 | syscall r0 0");
        guest.Serve(7, _ => guest.Run());
        Assert.Throws<InvalidOperationException>(() => guest.Run());

        guest.Serve(7, register => guest.Registers[register]++);
        Assert.Equal(6ul, guest.Run().Registers[1]);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_function_may_return_past_the_frames_of_its_callees(Engine engine)
    {
        const string Source = """
            f: mov r9 r14 0 | loadr r0 r14 2 | calli down | lc r0 0 | ret 1
            down: addi r0 1 | cmpi r0 1000 | jeq out | la r1 down | call r2 r1 0 | ret 0
            out: mov r14 r9 0 | ret 1
            """;
        using KarmaInstance guest = Brief(Source, new() { Engine = engine });
        Func<uint, uint> f = guest.GetFunction<uint, uint>("f");

        Assert.All([999u, 990u, 900u, 0u], start => Assert.Equal(1000u, f(start)));
    }

    [Fact]
    public void Deep_recursion_under_every_nested_call_does_not_overflow_a_small_thread()
    {
        const string Source = """
            .syscall 9
            f: lc r0 5000
            down: cmpi r0 0 | jeq bottom | subi r0 1 | la r1 down | call r2 r1 0 | ret 0
            bottom: syscall r0 9 | ret 0
            """;
        using KarmaInstance guest = Brief(Source, new() { Engine = Engine.Jit });
        Action f = guest.GetAction("f");
        guest.Serve(9, _ => f());
        Exception refusal = null;
        var small = new Thread(() => refusal = Record.Exception(f), maxStackSize: 384 << 10);

        small.Start();
        small.Join();
        Assert.IsType<InvalidOperationException>(refusal);
    }

    [Theory]
    [InlineData("classic", 3)]
    [InlineData("framed", 5)]
    public void A_call_takes_the_stack_that_the_guests_own_would(string dialect, int words)
    {
        using KarmaInstance enough = Instantiate(new() { MaxStack = words }, dialect);
        using KarmaInstance tight = Instantiate(new() { MaxStack = words - 1 }, dialect);

        Assert.Equal(7u, enough.GetFunction<uint, uint, uint>("minus")(9, 2));
        Action call = () => tight.GetFunction<uint, uint, uint>("minus")(9, 2);
        Assert.StartsWith("stack overflow", Assert.Throws<GuestException>(call).Result.Cause);
    }

    [Fact]
    public void A_framed_call_lays_its_frame_as_the_guests_own_does()
    {
        using KarmaInstance guest = Brief("prc 0 | push r0 2 | push r0 9 | calli f | syscall r0 0 | f: ret 0");
        (uint[] hosts, uint[] own) = (new uint[5], new uint[5]);

        guest.GetAction<uint, uint>("f")(9, 2);
        guest.Memory.Read(guest.Memory.Length - 5, hosts);
        guest.Run();
        guest.Memory.Read(guest.Memory.Length - 5, own);
        hosts[1] = 4; // The return address is all that differs.
        Assert.Equal(own, hosts);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Each_code_has_its_own_handler(Engine engine)
    {
        int[] codes = [1, -1, 524287, -524288, 106];
        string calls = string.Concat(codes.Select(code => $".syscall {code} | syscall r0 {code} | "));
        using KarmaInstance guest = Brief(calls + "ret 0", new() { Engine = engine });
        List<int> served = [];
        Array.ForEach(codes, code => guest.Serve(code, _ => served.Add(code)));

        guest.GetAction(0)();
        Assert.Equal(codes, served);
    }

    [Fact]
    public void Functions_work_after_the_program_overflowed_its_stack()
    {
        using KarmaInstance guest = Brief("top: calli top | f: lc r0 5 | ret 0", new() { MaxStack = 10 });

        Assert.Equal(RunOutcome.Fault, guest.Run().Outcome);
        Assert.Equal(5u, guest.GetFunction<uint>("f")());
    }

    [Theory]
    [InlineData("minsu", "The program has no label 'minsu'; did you mean 'minus'?")]
    [InlineData("count", "'count' is data, not a function; the code is at 0x00000 to ")]
    [InlineData("minus", "'minus' takes 2 words of arguments, but the signature gives it 1; a uint or an int is")]
    [InlineData("square", "'square' takes 2 words of arguments")]
    [InlineData(-1, "The address -1 is outside memory")]
    [InlineData(0x5000, "The address 0x05000 is empty memory, not a function")]
    public void A_wrong_function_is_refused_with_the_reason(object place, string message) =>
        Assert.All(Functions.Dialects, dialect =>
        {
            using KarmaInstance guest = Instantiate(new(), dialect);
            EntryPoint function = place is string label ? label : (EntryPoint)(int)place;
            Assert.StartsWith(message, Assert.Throws<ArgumentException>(() => guest.GetAction<uint>(function)).Message);
        });

    [Fact]
    public void A_type_that_Karma_cannot_pass_is_named()
    {
        using KarmaInstance guest = Instantiate(new());

        Assert.Contains("pass Int64", Assert.Throws<ArgumentException>(() => guest.GetFunction<long>("next")).Message);
        Assert.Contains("pass String", Assert.Throws<ArgumentException>(() => guest.GetAction<string>("keep")).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(105)]
    [InlineData(1 << 19)]
    public void A_host_cannot_serve_Karmas_own_codes_or_impossible_ones(int code)
    {
        using KarmaInstance guest = Instantiate(new());
        Assert.Throws<ArgumentOutOfRangeException>(() => guest.Serve(code, _ => { }));
    }

    [Theory]
    [InlineData("syscall r0 200", "there is no system call 200")]
    [InlineData(".syscall 102", "system call 102 is Karma's own")]
    [InlineData(".syscall", "'.syscall' takes the code of a system call that a host serves")]
    [InlineData(".syscall 600000", "'600000' is out of range: a system call's code is from -524288 to 524287")]
    public void A_system_call_has_to_be_declared_with_a_free_code(string line, string message) =>
        Assert.Equal(message, Assert.Single(KarmaSource.Errors(line + "\nret 0\nend 0")).Message);

    [Fact]
    public void Another_machine_refuses_to_be_instantiated() => Assert.Contains(
        "this is a lab program",
        Assert.Throws<NotSupportedException>(
            () => KarmaProgram.LoadFile(Checkout.PathOf("samples", "lab", "hello.dis")).Instantiate()).Message);

    [Fact]
    public void Disposal_waits_for_the_call_under_way()
    {
        KarmaInstance guest = Instantiate(new() { Engine = Engine.Jit });
        Func<uint, uint> ask = guest.GetFunction<uint, uint>("ask");
        guest.Serve(200, _ => guest.Dispose());

        Assert.Equal(2u, ask(1));
        Assert.Throws<ObjectDisposedException>(() => ask(1));
        Assert.Throws<ObjectDisposedException>(() => guest.Memory[0]);
        Assert.Throws<ObjectDisposedException>(() => guest.Run());
    }

    [Fact]
    public void A_second_thread_is_refused_while_the_first_is_inside()
    {
        using KarmaInstance guest = Instantiate(new());
        Exception refusal = null;
        guest.Serve(200, _ =>
        {
            var other = new Thread(() => refusal = Record.Exception(guest.GetAction("next")));
            other.Start();
            other.Join();
        });

        Assert.Equal(2u, guest.GetFunction<uint, uint>("ask")(1));
        Assert.IsType<InvalidOperationException>(refusal);
    }

    [Theory]
    [InlineData(Engine.Interpreter)]
    [InlineData(Engine.Jit)]
    public void Hot_calls_and_system_calls_allocate_nothing(Engine engine)
    {
        using KarmaInstance guest = Instantiate(new() { Engine = engine, Timeout = TimeSpan.FromMinutes(1) });
        Func<uint, uint> ask = guest.GetFunction<uint, uint>("ask");
        guest.Serve(200, register => guest.Registers[register]++);

        AllocatedByCalls();
        Assert.Equal(0, AllocatedByCalls());

        long AllocatedByCalls()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (uint i = 0; i < 5000; i++)
            {
                ask(i);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private static KarmaInstance Instantiate(
        RunOptions options, string dialect = "classic", Stream input = null, Stream output = null) =>
        KarmaProgram.Assemble(Functions.In(dialect)).Instantiate(options, input, output);

    private static KarmaInstance Brief(string source, RunOptions options = null) =>
        KarmaProgram.Assemble(source.Replace('|', '\n') + "\nend 0").Instantiate(options);

    private static KarmaProgram Image() =>
        KarmaProgram.Load(new MemoryStream(KarmaProgram.Assemble(Functions.In("classic")).ToImage()), "a.a");

    private static uint[] RegistersOf(KarmaInstance guest)
    {
        uint[] registers = new uint[guest.Registers.Length];
        guest.Registers.Read(0, registers);
        return registers;
    }
}

using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Hosting;

/// <summary>An instance whose streams block or throw, and which is used again.</summary>
public sealed class InstanceStreamTests : IDisposable
{
    private const string Printer = """
        lc r0 1 | syscall r0 102 | lc r0 2 | syscall r0 102 | lc r0 0 | syscall r0 0
        print: loadr r0 r14 2 | syscall r0 102 | ret 1
        silent: lc r0 5 | ret 0
        flood: lc r1 0 | again: addi r1 1 | store r1 count | syscall r0 102 | jmp again
        count: uint32 0
        """;

    private readonly ScriptedStream _stream = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _unblocked = new();

    public void Dispose()
    {
        _unblocked.TrySetResult();
        _stop.Dispose();
        _stream.Dispose();
    }

    [Theory]
    [InlineData(true, RunOutcome.OutputFailed, 73, "")]
    [InlineData(false, RunOutcome.Exited, 0, "12")]
    public void A_run_exits_only_once_a_write_that_was_left_behind_has_arrived(
        bool fails, RunOutcome outcome, int status, string written)
    {
        using KarmaInstance guest =
            Load(Printer).Instantiate(new() { Timeout = TimeSpan.FromMinutes(1) }, null, _stream);
        BlockTheNextWrite(guest, fails);
        Assert.Equal(RunOutcome.Cancelled, guest.Run().Outcome);
        CancellationToken soon = Soon.Cancelled(50);
        guest.CancellationToken = soon;
        Assert.Equal("the run was cancelled while the output was not being read", guest.Run().Cause);

        _unblocked.SetResult();
        guest.CancellationToken = default;
        RunResult result = guest.Run();

        Assert.Equal((outcome, status, written), (result.Outcome, result.Status, _stream.Written));
    }

    [Fact]
    public void A_run_learns_of_its_lost_output_though_a_call_met_the_failure_first()
    {
        using KarmaInstance guest = Load(Printer).Instantiate(output: _stream);
        BlockTheNextWrite(guest, fails: true);
        Assert.Equal(RunOutcome.Cancelled, guest.Run(2).Outcome);
        guest.CancellationToken = default;
        Assert.Equal(5u, guest.GetFunction<uint>("silent")());

        _unblocked.SetResult();
        Assert.Throws<GuestException>(() => guest.GetAction<uint>("print")(8));
        guest.GetAction<uint>("print")(9);

        Assert.Equal((RunOutcome.OutputFailed, "9"), (guest.Run().Outcome, _stream.Written));
    }

    [Fact]
    public void A_slice_that_is_cancelled_and_then_loses_its_output_is_no_pause()
    {
        using KarmaInstance guest =
            Load(".syscall 7 | syscall r0 102 | syscall r0 7 | syscall r0 0").Instantiate(output: _stream);
        guest.CancellationToken = _stop.Token;
        guest.Serve(7, _ => _stop.Cancel());
        _stream.Writing = () => throw new IOException("full");

        Assert.Equal(RunOutcome.OutputFailed, guest.Run().Outcome);
    }

    [Theory]
    [InlineData("Interpreter", false)]
    [InlineData("Jit", false)]
    [InlineData("Jit", true)]
    [InlineData("class", false)]
    [InlineData("class", true)]
    public void What_a_stream_throws_reaches_one_call_and_its_bytes_are_gone(string engine, bool hasToken)
    {
        const string Exports = "void print(uint); uint silent(); void flood()";
        using dynamic guest = engine == "class"
            ? Activator.CreateInstance(Exported.ClassOf(Source(Printer), Exports), Stream.Null, _stream)
            : Load(Printer).Instantiate(new() { Engine = Enum.Parse<Engine>(engine) }, null, _stream);
        (Action<uint> print, Func<uint> silent, Action flood) = (object)guest is KarmaInstance library
            ? (library.GetAction<uint>("print"), library.GetFunction<uint>("silent"), library.GetAction("flood"))
            : (number => guest.Print(number), () => guest.Silent(), () => guest.Flood());
        guest.CancellationToken = hasToken ? _stop.Token : default;
        var thrown = new TimeoutException();
        _stream.Writing = () => throw thrown;

        Assert.Same(thrown, Record.Exception(() => print(7)));
        Assert.Equal(5u, silent());
        Assert.Same(thrown, Record.Exception(flood));
        _stream.Writing = null;
        print(8);

        // The flood got as far as filling the buffer, and compiled code has left no store undone.
        Assert.Equal(("8", 65_536u), (_stream.Written, (uint)guest.Memory[guest.AddressOf("count")]));
    }

    [Theory]
    [InlineData(100, " 12", "34 ", 1234ul)]
    [InlineData(100, "-", "5 ", 0xfffffffbul)]
    [InlineData(100, "\u00ef\u00bb", "\u00bf7 ", 7ul)]
    [InlineData(101, "1.", "5 ", 0x3ff8000000000000ul)]
    [InlineData(101, "15e-", "1 ", 0x3ff8000000000000ul)]
    public void A_number_that_a_pause_cuts_in_two_is_read_whole(int code, string first, string rest, ulong bits) =>
        Assert.All(Enum.GetValues<Engine>(), engine =>
        {
            using KarmaInstance guest = PausedAfter(first, $"syscall r2 {code}", engine, out ScriptedStream input);
            input.Arrive(rest);
            RunResult result = guest.Run();

            Assert.Equal((bits, ""), (result.Registers[2] | (result.Registers[3] << 32), result.Messages));
        });

    [Fact]
    public void A_number_too_long_to_read_again_fails_the_input()
    {
        using KarmaInstance guest = Load("syscall r2 100 | syscall r0 0").Instantiate(input: _stream);
        guest.CancellationToken = _stop.Token;
        _stream.Starving = _stop.Cancel;
        _stream.Arrive(new string('0', 5000));

        RunResult result = guest.Run();
        _stream.Arrive("");

        Assert.Equal("cannot read the input: it broke off in a number of more than 4096 characters", result.Cause);
    }

    [Fact]
    public void A_call_between_slices_neither_mends_nor_spoils_the_programs_reads()
    {
        const string Reader = "syscall r1 100 | syscall r2 104 | syscall r0 0 | f: syscall r0 100 | ret 0 | g: ret 0";
        using KarmaInstance failed = Load(Reader).Instantiate(input: new MemoryStream("x"u8.ToArray()));
        using KarmaInstance sound = Load(Reader).Instantiate(input: new MemoryStream("1x"u8.ToArray()));

        failed.Run(1);
        failed.GetAction("g")();
        sound.Run(1);
        sound.GetAction("f")();

        Assert.Equal((0ul, (ulong)'x'), (failed.Run().Registers[2], sound.Run().Registers[2]));
    }

    [Fact]
    public void Calls_that_print_under_a_token_share_a_thread_which_ends_with_the_instance()
    {
        KarmaInstance guest = Load(Printer).Instantiate(output: _stream);
        Action<uint> print = guest.GetAction<uint>("print");
        var context = new AsyncLocal<uint>();
        HashSet<Thread> threads = [];
        uint sum = 0;
        _stream.Writing = () =>
        {
            threads.Add(Thread.CurrentThread);
            sum += context.Value;
        };
        guest.CancellationToken = _stop.Token;

        for (uint i = 1; i <= 200; i++)
        {
            context.Value = i;
            print(1);
        }

        guest.Dispose();

        // A busy computer may keep the thread idle until it ends.
        Assert.InRange(threads.Count, 1, 10);
        Assert.Equal((new string('1', 200), 20_100u), (_stream.Written, sum));
        Assert.All(threads, thread => Assert.True(thread.Join(TimeSpan.FromMinutes(1))));
    }

    private static string Source(string brief) => $".dialect classic\n{brief.Replace('|', '\n')}\nend 0";

    private static KarmaProgram Load(string brief) => KarmaProgram.Assemble(Source(brief));

    private static KarmaInstance PausedAfter(string text, string read, Engine engine, out ScriptedStream input)
    {
        using var stop = new CancellationTokenSource();
        input = new ScriptedStream { Starving = stop.Cancel };
        input.Arrive(text);
        KarmaInstance guest = Load(read + " | syscall r0 0").Instantiate(new() { Engine = engine }, input);
        guest.CancellationToken = stop.Token;
        Assert.Equal(RunOutcome.Cancelled, guest.Run().Outcome);
        input.Starving = null;
        guest.CancellationToken = default;
        return guest;
    }

    // The write cancels the instance, so the test needs no clock to be stopped just there.
    private void BlockTheNextWrite(KarmaInstance guest, bool fails)
    {
        guest.CancellationToken = _stop.Token;
        _stream.Writing = () =>
        {
            _stream.Writing = null;
            _stop.Cancel();
            _unblocked.Task.Wait();
            if (fails)
            {
                throw new IOException("the connection is gone");
            }
        };
    }
}

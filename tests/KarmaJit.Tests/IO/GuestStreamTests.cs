using System.IO.Pipes;
using System.Runtime.Loader;
using System.Text;
using KarmaJit.Engines.Aot;
using KarmaJit.Runtime.IO;
using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.IO;

/// <summary>Streams that fail or block.</summary>
public class GuestStreamTests
{
    private static readonly RunOptions Brief = new() { Timeout = TimeSpan.FromMilliseconds(100) };

    [Theory]
    [InlineData("p.krm", Programs.Sum)]
    [InlineData("p.tb", "KEY K")]
    [InlineData("p.asm", ".init main\n<main:\nlsh r10 $2560 $48\n>")]
    public void Input_that_cannot_be_read_is_an_error_on_every_engine(string name, string source)
    {
        KarmaProgram program = KarmaProgram.Load(new MemoryStream(Encoding.UTF8.GetBytes(source)), name);
        foreach (Engine engine in Enum.GetValues<Engine>())
        {
            RunResult result = program.Run(new Unreadable(), Stream.Null, new RunOptions { Engine = engine });

            Assert.Equal(
                (RunOutcome.InputFailed, 66, "cannot read the input: the disk is gone"),
                (result.Outcome, result.Status, result.Cause));
        }

        Assert.Equal(66, Compiled(program, new RunOptions())(new Unreadable(), Stream.Null, Stream.Null));
    }

    [Fact]
    public void The_timeout_holds_while_the_output_is_blocked()
    {
        using var pipe = new Pipe();
        KarmaProgram flood = KarmaProgram.LoadFile(Mistakes.PathOf("flood.krm"));

        Assert.Equal(RunOutcome.TimeLimit, flood.Run(Stream.Null, pipe.Writer, Brief).Outcome);
        Assert.Equal(124, Compiled(flood, Brief)(Stream.Null, pipe.Writer, Stream.Null));
    }

    [Fact]
    public void The_timeout_holds_while_a_compiled_programs_messages_are_blocked()
    {
        using var error = new Stuck(() => { });
        KarmaProgram noted = KarmaProgram.Assemble("syscall r0 100\ntop: jmp top\nend 0");

        Assert.Equal(124, Compiled(noted, Brief)(new MemoryStream("x"u8.ToArray()), Stream.Null, error));
    }

    [Fact]
    public void Cancellation_holds_while_the_last_output_is_blocked()
    {
        using var cancellation = new CancellationTokenSource();
        using var output = new Stuck(cancellation.Cancel);

        RunResult result = KarmaProgram.Assemble(Programs.Hi).Run(Stream.Null, output, null, cancellation.Token);

        Assert.Equal(
            (RunOutcome.Cancelled, "the run was cancelled while the output was not being read"),
            (result.Outcome, result.Cause));
    }

    [Fact]
    public void Output_from_before_the_timeout_still_reaches_a_reader()
    {
        using var pipe = new Pipe();

        RunResult result = KarmaProgram.Assemble(Programs.PrintThenSpin).Run(Stream.Null, pipe.Writer, Brief);

        Assert.Equal(("the time limit was reached", (int)'!'), (result.Cause, pipe.Reader.ReadByte()));
    }

    private static Func<Stream, Stream, Stream, int> Compiled(KarmaProgram program, RunOptions options)
    {
        var assembly = new MemoryStream();
        program.Compile(assembly, "Streams", options);
        return CompiledAssembly.Load(new AssemblyLoadContext(null), assembly.ToArray());
    }

    private sealed class Unreadable : MemoryStream
    {
        public override int Read(byte[] buffer, int offset, int count) => throw new IOException("the disk is gone");
    }

    private sealed class Stuck(Action onWrite) : SequentialStream(isInput: false)
    {
        private readonly TaskCompletionSource _closed = new();

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count)
        {
            onWrite();
            _closed.Task.Wait();
        }

        protected override void Dispose(bool disposing)
        {
            _closed.TrySetResult();
            base.Dispose(disposing);
        }
    }

    private sealed class Pipe : IDisposable
    {
        public Pipe() => Reader = new AnonymousPipeClientStream(PipeDirection.In, Writer.ClientSafePipeHandle);

        public AnonymousPipeServerStream Writer { get; } = new(PipeDirection.Out);

        public Stream Reader { get; }

        public void Dispose()
        {
            Reader.Dispose();
            Writer.Dispose();
        }
    }
}

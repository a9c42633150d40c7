using System.IO.Pipes;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests;

public class KarmaProgramTests
{
    private const string Triangle = """
        main:
            syscall r0 100
        again:
            add r1 r0 0
            subi r0 1
            cmpi r0 0
            jne again
            syscall r1 102
            syscall r0 0
        end main
        """;

    public static TheoryData<Engine> AllEngines => [.. Enum.GetValues<Engine>()];

    [Theory]
    [MemberData(nameof(AllEngines))]
    public async Task Many_machines_run_one_program_at_once(Engine engine)
    {
        const int Machines = 16;
        KarmaProgram program = KarmaProgram.Assemble(Triangle);
        using var start = new Barrier(Machines);
        long[] sizes = [.. Enumerable.Range(50_000, Machines).Select(size => (long)size)];

        string[] outputs = await Task.WhenAll(sizes.Select(size => Task.Factory.StartNew(
            () =>
            {
                start.SignalAndWait();
                return Run(program, $"{size}", new RunOptions { Engine = engine }).Output;
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default)));

        Assert.Equal(sizes.Select(size => $"{size * (size + 1) / 2}"), outputs);
    }

    [Theory]
    [MemberData(nameof(AllEngines))]
    public void A_fault_is_a_result_with_its_place_and_registers(Engine engine)
    {
        (RunResult result, string output) =
            Run(KarmaProgram.Assemble(Programs.PrintThenDivideByZero), "", new RunOptions { Engine = engine });

        Assert.Equal(
            (RunOutcome.Fault, 70, "division by zero", 2, 33UL, "!"),
            (result.Outcome, result.Status, result.Cause, result.Address, result.Registers[0], output));
        Assert.Contains("source:4", result.Messages, StringComparison.Ordinal);
    }

    [Fact]
    public void Runs_with_different_limits_share_code_and_each_keeps_its_own()
    {
        KarmaProgram program = KarmaProgram.Assemble(Programs.Flood);
        Executable shared = program.Executables.For(new RunSettings { MaxSteps = 1, Unattended = true }, Engine.Jit);

        Assert.Equal("yy", Run(program, "", new RunOptions { Engine = Engine.Jit, MaxSteps = 5 }).Output);
        int regions = shared.Statistics.Regions;
        (RunResult result, string output) =
            Run(program, "", new RunOptions { Engine = Engine.Jit, MaxSteps = 1000, MaxOutput = 3 });

        Assert.Equal((RunOutcome.OutputLimit, "yyy"), (result.Outcome, output));
        Assert.InRange(regions, 1, shared.Statistics.Regions);
    }

    [Fact]
    public void Protections_hold_after_a_run_without_them()
    {
        KarmaProgram program = KarmaProgram.Assemble("main: load r0 main\nsyscall r0 0\nend main");

        Assert.Equal(RunOutcome.Exited, Run(program, "", new RunOptions { Engine = Engine.Jit }).Result.Outcome);
        Assert.Equal(
            RunOutcome.Fault, Run(program, "", new RunOptions { Engine = Engine.Jit, Strict = true }).Result.Outcome);
    }

    [Theory]
    [InlineData(Programs.PrintThenSpin, Engine.Interpreter)]
    [InlineData(Programs.PrintThenSpin, Engine.Jit)]
    [InlineData(Programs.Sum, Engine.Jit)]
    public void Cancelling_stops_a_guest_that_spins_or_waits_for_input(string source, Engine engine)
    {
        var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var silent = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        CancellationToken soon = Soon.Cancelled(100);
        using (writer)
        {
            RunResult result = KarmaProgram.Assemble(source)
                .Run(silent, Stream.Null, new RunOptions { Engine = engine }, soon);

            Assert.Equal(RunOutcome.Cancelled, result.Outcome);
        }
    }

    [Fact]
    public void A_finished_programs_code_is_collected_though_its_result_is_kept()
    {
        (WeakReference code, RunResult result) = RunAndDrop();
        for (int i = 0; i < 10 && code.IsAlive; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.False(code.IsAlive);
        Assert.Equal(RunOutcome.Exited, result.Outcome);
    }

    [Fact]
    public void A_source_that_does_not_assemble_throws_with_every_error()
    {
        ProgramException failure =
            Assert.Throws<ProgramException>(() => KarmaProgram.Assemble("main: lcc r0 0\n  jmp nowhere\nend main"));

        Assert.Equal([(1, 7), (2, 7)], failure.Diagnostics.Select(error => (error.Line, error.Column)));
    }

    [Fact]
    public void A_text_includes_nothing_but_what_is_in_the_named_folders()
    {
        using var folder = new TempFolder();
        folder.Write("hi.krm", Programs.Hi);

        var options = new ReadOptions { IncludeFolders = [folder.Root] };
        Assert.Equal("Hi", Run(KarmaProgram.Assemble("include hi.krm", options), "").Output);
        ProgramException refusal = Assert.Throws<ProgramException>(() => KarmaProgram.Assemble("include hi.krm"));
        Assert.Contains("outside", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_image_loads_from_a_stream() =>
        Assert.Equal(
            "Hi",
            Run(KarmaProgram.Load(new MemoryStream(KarmaProgram.Assemble(Programs.Hi).ToImage()), "hi"), "").Output);

    [Fact]
    public void Options_out_of_range_are_argument_errors()
    {
        KarmaProgram program = KarmaProgram.Assemble(Programs.Hi);

        Assert.ThrowsAny<ArgumentException>(() => Run(program, "", new RunOptions { MaxSteps = -1 }));
        Assert.ThrowsAny<ArgumentException>(
            () => Run(program, "", new RunOptions { Registers = new Dictionary<int, ulong> { [-1] = 0 } }));
        Assert.ThrowsAny<ArgumentException>(
            () => KarmaProgram.Assemble(Programs.Hi, new ReadOptions { Machine = "z80" }));
    }

    [Fact]
    public void A_program_compiled_to_a_stream_is_a_library_with_its_limits_built_in()
    {
        var assembly = new MemoryStream();
        KarmaProgram.Assemble(Programs.Flood).Compile(assembly, "Flood", new RunOptions { MaxOutput = 4 });
        assembly.Position = 0;
        var output = new MemoryStream();

        object status = new AssemblyLoadContext(null).LoadFromStream(assembly).GetType("Flood.GuestProgram")
            .GetMethod("Run", [typeof(Stream), typeof(Stream), typeof(Stream)])
            .Invoke(null, [Stream.Null, output, Stream.Null]);

        Assert.Equal((124, "yyyy"), ((int)status, Encoding.UTF8.GetString(output.ToArray())));
    }

    private static (RunResult Result, string Output) Run(KarmaProgram program, string input, RunOptions options = null)
    {
        var output = new MemoryStream();
        RunResult result = program.Run(new MemoryStream(Encoding.UTF8.GetBytes(input)), output, options);
        return (result, Encoding.UTF8.GetString(output.ToArray()));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (WeakReference Code, RunResult Result) RunAndDrop()
    {
        KarmaProgram program = KarmaProgram.Assemble(Triangle);
        RunResult result = Run(program, "5", new RunOptions { Engine = Engine.Jit }).Result;

        // A second machine is given the method that the first run compiled.
        Executable executable = program.Executables.For(new RunSettings { Unattended = true }, Engine.Jit);
        Assert.NotEqual(0, executable.Statistics.Regions);
        using Machine machine =
            executable.Start(new GuestConsole(new MemoryStream("5"u8.ToArray()), Stream.Null, Stream.Null));
        executable.Run(machine);
        return (new WeakReference(machine.Code.Entries[0].Method), result);
    }
}

using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using System.Text;
using KarmaJit.Engines.Aot;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Hosting;

/// <summary>What guests do to their host's memory and stack. Each test has a process of its own.</summary>
public class HostProcessTests
{
    private const long Megabyte = 1 << 20;

    // The input is empty, so r4 is 'down'. A compiler that knew as much would turn the calls into jumps.
    private const string Recursion = """
        .dialect classic
        main: calli deep | syscall r0 102 | syscall r1 0
        deep: lc r0 0 | lc r2 100000 | syscall r4 100 | addi r4 9 | calli down | ret 0
        down: cmpi r2 0 | jeq out | subi r2 1 | call r5 r4 0 | addi r0 1
        out: ret 0
        end main
        """;

    [Fact]
    public void Three_hundred_idle_instances_hold_at_most_150_MB_the_second_time_too() => OwnProcess.Run(KeepIdle);

    [Theory]
    [InlineData("disposed")]
    [InlineData("dropped")]
    [InlineData("dropped class")]
    public void Instances_that_have_filled_their_memory_do_not_pile_up(string fate) => OwnProcess.Run(Churn, fate);

    [Theory]
    [InlineData("run")]
    [InlineData("call")]
    [InlineData("dll")]
    [InlineData("class")]
    public void Recursion_fits_into_64_KB_of_stack(string way) => OwnProcess.Run(Recurse, way);

    [Fact]
    public void Compiling_fits_into_64_KB_of_stack() => OwnProcess.Run(CompileLongExpression);

    [Fact]
    public void Disposal_while_other_threads_use_the_memory_makes_them_throw() => OwnProcess.Run(DisposeUnderReaders);

    private static void KeepIdle(string unused)
    {
        KarmaProgram program = KarmaProgram.Assemble(Functions.In("classic"));
        for (int round = 0; round < 2; round++)
        {
            KarmaInstance[] guests = [.. Enumerable.Range(0, 300).Select(_ => program.Instantiate())];
            Assert.All(guests, guest => Assert.Equal(1u, guest.GetFunction<uint>("next")()));

            Assert.InRange(Environment.WorkingSet / Megabyte, 1, 150);
            Array.ForEach(guests, guest => guest.Dispose());
        }
    }

    private static void Churn(string fate)
    {
        KarmaProgram program = KarmaProgram.Assemble(Functions.In("classic"));
        Type exported = fate == "dropped class" ? Exported.ClassOf(Functions.In("classic"), "uint next()") : null;
        long before = Environment.WorkingSet;
        int collections = GC.CollectionCount(2);
        for (int i = 0; i < 300; i++)
        {
            dynamic guest = exported is null ? program.Instantiate() : Activator.CreateInstance(exported);
            for (long cell = 1024; cell < 1 << 20; cell += 1024)
            {
                guest.Memory[cell] = 1u;
            }

            if (fate == "disposed")
            {
                guest.Dispose();
            }

            // All of them would take 1,200 MB.
            Assert.InRange((Environment.WorkingSet - before) / Megabyte, long.MinValue, 500);
        }

        if (fate == "disposed")
        {
            Assert.InRange(GC.CollectionCount(2) - collections, 0, 1);
        }
    }

    private static void Recurse(string way)
    {
        string source = Recursion.Replace('|', '\n');
        KarmaProgram program = KarmaProgram.Assemble(source);
        var jit = new RunOptions { Engine = Engine.Jit };
        Func<uint> recurse = way switch
        {
            "run" => () => (uint)program.Run(Stream.Null, Stream.Null, jit).Registers[0],
            "call" => program.Instantiate(jit).GetFunction<uint>("deep"),
            "dll" => Compiled(program),
            _ => Method(Exported.ClassOf(source, "uint deep()"), "Deep"),
        };

        // What was learned of one thread's stack must not be taken for another's.
        Assert.Equal([100_000u, 100_000u, 100_000u], [WithLittleStack(recurse), recurse(), WithLittleStack(recurse)]);

        static Func<uint> Method(Type type, string name) =>
            type.GetMethod(name).CreateDelegate<Func<uint>>(Activator.CreateInstance(type));
    }

    private static void CompileLongExpression(string unused)
    {
        string steps = string.Concat(Enumerable.Repeat("muli r0 3\nxor r0 r2 0\n", 400));
        KarmaProgram program =
            KarmaProgram.Assemble($"syscall r0 100\nmov r2 r0 1\n{steps}syscall r0 102\nsyscall r3 0\nend 0");
        uint expected = Enumerable.Range(0, 400).Aggregate(0u, (value, _) => (value * 3) ^ 1);

        Assert.Equal(expected, WithLittleStack(() => Compiled(program)()));
    }

    private static void DisposeUnderReaders(string unused)
    {
        KarmaProgram program = KarmaProgram.Assemble(Functions.In("classic"));
        uint[] words = new uint[1 << 19];
        Action<KarmaInstance>[] uses =
        [
            guest => guest.Memory.Read(0, words),
            guest => guest.Memory.Write(1 << 19, words),
            guest => guest.Memory[5000] += guest.Registers[0],
        ];
        for (int round = 0; round < 60; round++)
        {
            KarmaInstance guest = program.Instantiate();
            using var started = new ManualResetEventSlim();
            Exception thrown = null;
            var user = new Thread(() => thrown = Record.Exception(void () =>
            {
                while (true)
                {
                    uses[round % uses.Length](guest);
                    started.Set();
                }
            }));
            user.Start();
            started.Wait();
            guest.Dispose();
            user.Join();

            Assert.IsType<ObjectDisposedException>(thrown);
        }
    }

    private static Func<uint> Compiled(KarmaProgram program)
    {
        var assembly = new MemoryStream();
        program.Compile(assembly, "Deep");
        var run = CompiledAssembly.Load(new AssemblyLoadContext(null), assembly.ToArray());
        return () =>
        {
            var output = new MemoryStream();
            run(Stream.Null, output, Stream.Null);
            return (uint)long.Parse(Encoding.ASCII.GetString(output.ToArray()), CultureInfo.InvariantCulture);
        };
    }

    private static uint WithLittleStack(Func<uint> work)
    {
        uint result = 0;
        var thread = new Thread(() => result = Descend(work), maxStackSize: 512 << 10);
        thread.Start();
        thread.Join();
        return result;
    }

    // The runtime says when 128 KB are left.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static uint Descend(Func<uint> work)
    {
        bool hasRoom = RuntimeHelpers.TryEnsureSufficientExecutionStack();
        Span<uint> taken = stackalloc uint[(hasRoom ? 1 << 10 : 64 << 10) / sizeof(uint)];
        taken[0] = hasRoom ? Descend(work) : work();
        return taken.ToArray()[0];
    }
}

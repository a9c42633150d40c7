using System.Diagnostics;
using System.Runtime.Loader;
using System.Security.Cryptography;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tools.Benchmarking;

/// <summary>Runs a program once on each engine, in this process, so that no time includes the start of .NET.</summary>
/// <param name="program">The program.</param>
/// <param name="settings">Its settings, under which it has to do the same thing every time.</param>
/// <param name="input">What each run reads.</param>
internal sealed class Benchmark(LoadedProgram program, RunSettings settings, byte[] input)
{
    public BenchmarkResult Run()
    {
        OpenSsl.Require("comparing the engines' outputs");
        var interpreter = new Executable(program, settings, Engine.Interpreter);
        long steps = 0;
        Ending? ending = null;
        EngineRun baseline = Time("interpreter", console =>
        {
            using Machine machine = interpreter.Start(console);
            steps = interpreter.Run(machine).Steps!.Value;
            return (ending = machine.Ending!).Status;
        });

        // Each engine would reach the time limit at another place, and so do different work.
        EngineRun[] runs = ending!.Kind == EndingKind.TimeLimit ? [baseline] : [baseline, Jit(), Dll()];
        return new BenchmarkResult(steps, ending, runs);
    }

    private EngineRun Jit()
    {
        var jit = new Executable(program, settings, Engine.Auto);
        EngineRun run = Time("jit", console =>
        {
            using Machine machine = jit.Start(console);
            jit.Run(machine);
            return machine.Ending!.Status;
        });
        return run with { Compiling = jit.Statistics.Time };
    }

    private EngineRun Dll()
    {
        long start = Stopwatch.GetTimestamp();
        var assembly = new MemoryStream();
        AssemblyCompiler.Compile(program, settings, "Benchmarked", assembly);
        TimeSpan compiling = Stopwatch.GetElapsedTime(start);

        // Not collectible: the runtime compiles such an assembly differently from one that it starts.
        Func<Stream, Stream, Stream, int> run = CompiledAssembly.Load(
            new AssemblyLoadContext(null), assembly.ToArray());
        return Time("dll", console => run(console.Input, console.Output, console.Error)) with { Compiling = compiling };
    }

    private EngineRun Time(string engine, Func<GuestConsole, int> run)
    {
        // A hash, since the output may be larger than memory.
        using var hash = SHA256.Create();
        using var output = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write);
        long start = Stopwatch.GetTimestamp();
        int status = run(new GuestConsole(new MemoryStream(input), output, Stream.Null));
        TimeSpan time = Stopwatch.GetElapsedTime(start);
        output.FlushFinalBlock();
        return new EngineRun(engine, time, status, Convert.ToHexStringLower(hash.Hash!));
    }
}

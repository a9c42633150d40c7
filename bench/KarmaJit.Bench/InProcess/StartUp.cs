using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using KarmaJit.Bench.Parts;
using KarmaJit.Bench.Workloads;
using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Bench.InProcess;

/// <summary>
/// The first run of hello-world in a fresh process. Unlike the published command, the library is not precompiled here.
/// </summary>
[MemoryDiagnoser]
[SimpleJob(RunStrategy.ColdStart, launchCount: 10, iterationCount: 1)]
public class StartUp
{
    private readonly string _source = StartUpPart.Hello;
    private byte[] _assembly = [];

    [GlobalSetup(Target = nameof(Dll))]
    public void Compile() => _assembly = Programs.Compile(Programs.Load(_source));

    [Benchmark(Baseline = true)]
    public int Interpreter() => Run(Engine.Interpreter);

    [Benchmark]
    public int Auto() => Run(Engine.Auto);

    [Benchmark]
    public int Jit() => Run(Engine.Jit);

    [Benchmark]
    public int Dll() => Programs.Open(_assembly)([]);

    private int Run(Engine engine) =>
        Programs.Run(new Executable(Programs.Load(_source), new RunSettings(), engine), []);
}

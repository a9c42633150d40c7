using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using KarmaJit.Bench.Workloads;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Bench.InProcess;

/// <summary>
/// Each workload on each engine, at full size, with its code already compiled. A run takes seconds, so a few are
/// enough.
/// </summary>
[MemoryDiagnoser]
[SimpleJob(RunStrategy.Monitoring, warmupCount: 0, iterationCount: 3)]
public class SteadyRunning
{
    private Executable _interpreter = null!;
    private Executable _jit = null!;
    private Func<byte[], int> _dll = null!;
    private byte[] _input = [];

    public static IEnumerable<string> Names => Programs.WorkloadNames;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Compile()
    {
        Workload workload = Workload.Named(Name);
        LoadedProgram program = Programs.Load(workload.Source);
        _input = workload.Input(workload.Size);
        _interpreter = new Executable(program, new RunSettings(), Engine.Interpreter);
        _jit = new Executable(program, new RunSettings(), Engine.Jit);
        _dll = Programs.Open(Programs.Compile(program));
        if (Jit() != 0 || Dll() != 0)
        {
            throw new BenchException($"{Name} did not end normally");
        }
    }

    [Benchmark(Baseline = true)]
    public int Interpreter() => Programs.Run(_interpreter, _input);

    [Benchmark]
    public int Jit() => Programs.Run(_jit, _input);

    [Benchmark]
    public int Dll() => _dll(_input);
}

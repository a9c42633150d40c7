using BenchmarkDotNet.Attributes;
using KarmaJit.Bench.Workloads;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;
using KarmaJit.Translation.Emitting;

namespace KarmaJit.Bench.InProcess;

/// <summary>The stages that come before a workload's first instruction, in a warm process.</summary>
[MemoryDiagnoser]
public class Translating
{
    private string _path = "";
    private byte[] _source = [];
    private LoadedProgram _program = null!;

    public static IEnumerable<string> Names => Programs.WorkloadNames;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Read()
    {
        _path = Workload.Named(Name).Source;
        _source = File.ReadAllBytes(_path);
        _program = Programs.Load(_path);
    }

    [Benchmark]
    public object Assemble() => ProgramLoader.Load(_path, _source, new LoadOptions());

    /// <summary>Every region of the program, as far as IL.</summary>
    [Benchmark]
    public object ToIl() => Regions();

    /// <summary>The same, and then through RyuJIT.</summary>
    [Benchmark]
    public object ToMachineCode() => Regions().ConvertAll(region => DynamicMethodSink.Compile(region.Il, region.Name));

    [Benchmark]
    public byte[] ToDll() => Programs.Compile(_program);

    private List<TranslatedRegion> Regions() =>
        ProgramTranslator.Translate(
            _program.Guest.CreateFrontEnd(_program.Image, new RunSettings()),
            metered: false,
            new TranslationOptions());
}

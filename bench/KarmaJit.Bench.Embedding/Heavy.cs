using System.Diagnostics.CodeAnalysis;
using System.Text;
using BenchmarkDotNet.Attributes;

namespace KarmaJit.Bench.Embedding;

/// <summary>One long function: called by a host, and by a whole program as <c>karma run</c> runs it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The guests last as long as the process.")]
public class Heavy
{
    private const uint Size = 35;
    private const uint Expected = 9_227_465;

    private readonly byte[] _input = Encoding.ASCII.GetBytes($"{Size}");
    private KarmaProgram _program = null!;
    private Func<uint, uint> _heavy = null!;
    private Subjects _compiled = null!;

    public static KarmaProgram Load() => KarmaProgram.LoadFile(Path.Combine(AppContext.BaseDirectory, "subjects.krm"));

    [GlobalSetup]
    public void Instantiate()
    {
        _program = Load();
        _heavy = Load().Instantiate().GetFunction<uint, uint>("heavy");
        _compiled = new Subjects();
        if ((WholeProgram(), Library(), Dll()) is not (Expected, Expected, Expected))
        {
            throw new InvalidOperationException("The subjects disagree.");
        }
    }

    [Benchmark(Baseline = true)]
    public ulong WholeProgram() => _program.Run(new MemoryStream(_input), Stream.Null).Registers[0];

    [Benchmark]
    public uint Library() => _heavy(Size);

    [Benchmark]
    public uint Dll() => _compiled.Heavy(Size);
}

using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;

namespace KarmaJit.Bench.Embedding;

/// <summary>A call that prints to a host's own stream. Under a token, another thread has to write it.</summary>
[MemoryDiagnoser]
[SuppressMessage("Design", "CA1001", Justification = "The guests last as long as the process.")]
public class Printing
{
    private readonly CancellationTokenSource _never = new();
    private Action _plain = null!;
    private Action _cancellable = null!;

    [GlobalSetup]
    public void Instantiate()
    {
        _plain = Heavy.Load().Instantiate(output: new Sink()).GetAction("print");
        KarmaInstance guest = Heavy.Load().Instantiate(output: new Sink());
        guest.CancellationToken = _never.Token;
        _cancellable = guest.GetAction("print");
    }

    [Benchmark(Baseline = true)]
    public void Plain() => _plain();

    [Benchmark]
    public void WithToken() => _cancellable();

    private sealed class Sink : MemoryStream
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
        }
    }
}

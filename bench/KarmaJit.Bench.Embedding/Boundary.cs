using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Wasmtime;

namespace KarmaJit.Bench.Embedding;

/// <summary>
/// The cost of crossing between C# and a guest, in each direction, next to Wasmtime's typed functions.
/// </summary>
[MemoryDiagnoser]
[CategoriesColumn]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
[SuppressMessage("Design", "CA1001", Justification = "The guests last as long as the process.")]
public class Boundary
{
    private const int Asks = 1000;

    private const string Twins = """
        (module
          (import "host" "next" (func $next (param i32) (result i32)))
          (func (export "identity") (param i32) (result i32) local.get 0)
          (func (export "ask") (param $times i32) (result i32) (local $value i32)
            (loop $again
              (local.set $value (call $next (local.get $value)))
              (br_if $again (local.tee $times (i32.sub (local.get $times) (i32.const 1)))))
            local.get $value))
        """;

    private Func<int, int> _wasmIdentity = null!;
    private Func<int, int> _wasmAsk = null!;
    private Func<uint, uint> _identity = null!;
    private Func<uint, uint> _ask = null!;
    private Subjects _compiled = null!;

    [GlobalSetup]
    public void Instantiate()
    {
        var engine = new Wasmtime.Engine();
        var store = new Store(engine);
        var linker = new Linker(engine);
        linker.DefineFunction("host", "next", (int value) => value + 1);
        Instance wasm = linker.Instantiate(store, Module.FromText(engine, "twins", Twins));
        (_wasmIdentity, _wasmAsk) = (wasm.GetFunction<int, int>("identity")!, wasm.GetFunction<int, int>("ask")!);

        KarmaInstance guest = Heavy.Load().Instantiate();
        guest.Serve(200, register => guest.Registers[register]++);
        (_identity, _ask) = (guest.GetFunction<uint, uint>("identity"), guest.GetFunction<uint, uint>("ask"));

        _compiled = new Subjects();
        _compiled.Serve(200, register => _compiled.Registers[register]++);

        long[] results = [CallWasmtime(), CallLibrary(), CallDll(), AskWasmtime(), AskLibrary(), AskDll()];
        if (results is not [7, 7, 7, Asks, Asks, Asks])
        {
            throw new InvalidOperationException("The subjects disagree: " + string.Join(", ", results));
        }
    }

    [Benchmark(Baseline = true), BenchmarkCategory("call")]
    public int CallWasmtime() => _wasmIdentity(7);

    [Benchmark, BenchmarkCategory("call")]
    public uint CallLibrary() => _identity(7);

    [Benchmark, BenchmarkCategory("call")]
    public uint CallDll() => _compiled.Identity(7);

    [Benchmark(Baseline = true, OperationsPerInvoke = Asks), BenchmarkCategory("system call")]
    public int AskWasmtime() => _wasmAsk(Asks);

    [Benchmark(OperationsPerInvoke = Asks), BenchmarkCategory("system call")]
    public uint AskLibrary() => _ask(Asks);

    [Benchmark(OperationsPerInvoke = Asks), BenchmarkCategory("system call")]
    public uint AskDll() => _compiled.Ask(Asks);
}

using System.Diagnostics;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation;
using KarmaJit.Translation.Emitting;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Engines.Jit;

/// <summary>What the JIT has done for a program, over all its runs.</summary>
/// <param name="Regions">The methods compiled.</param>
/// <param name="Instructions">The guest instructions in them, counting each copy.</param>
/// <param name="IlBytes">Their IL.</param>
/// <param name="Time">The time spent, RyuJIT's included.</param>
internal sealed record JitStatistics(int Regions, int Instructions, int IlBytes, TimeSpan Time);

/// <summary>One program's compiled regions, shared by all the machines that run it.</summary>
internal sealed class CodeCache(Func<FrontEnd> createFrontEnd, bool metered, TranslationOptions options)
{
    private readonly Dictionary<long, List<Region>> _regions = [];
    private FrontEnd? _front;

    /// <summary>Whoever compiles holds this, so that no region is compiled twice.</summary>
    public SemaphoreSlim Compiling { get; } = new(1);

    public JitStatistics Statistics { get; private set; } = new(0, 0, 0, TimeSpan.Zero);

    /// <summary>A region that suits a machine at its current address. Machines differ where they have patched their code.</summary>
    public Region? Find(Machine machine, int attempt)
    {
        lock (_regions)
        {
            return _regions.TryGetValue(KeyOf(machine.Pc, attempt), out List<Region>? regions) ? regions.FindLast(machine.Code.Fits) : null;
        }
    }

    public Region Compile(LiveMachine machine, int attempt)
    {
        long start = Stopwatch.GetTimestamp();
        _front ??= createFrontEnd();
        var code = new CodeView(machine.CellAt, machine.IsPatchable, _front.Layout.CodeEnd);
        var request = new Request(machine.Pc, IsCautious: attempt > 0, machine.FrameOf(_front));
        TranslatedRegion translation = new Translator(_front, code, metered, options).Translate(request, _ => true);
        uint[] values = new uint[translation.BakedCells.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = code[translation.BakedCells[i]];
        }

        RegionCode method = DynamicMethodSink.Compile(translation.Il, translation.Name);
        var region = new Region(request.Entry, method, translation.BakedCells, values, translation.PatchedCells);
        lock (_regions)
        {
            // A view that was closed on the way showed zeros, and its region is of no use to anyone.
            if (machine.IsOpen)
            {
                long key = KeyOf(request.Entry, attempt);
                (_regions.TryGetValue(key, out List<Region>? regions) ? regions : _regions[key] = []).Add(region);
            }

            Statistics = new JitStatistics(
                Statistics.Regions + 1,
                Statistics.Instructions + translation.Plan.Size,
                Statistics.IlBytes + translation.Il.Bytes,
                Statistics.Time + Stopwatch.GetElapsedTime(start));
        }

        return region;
    }

    private static long KeyOf(uint entry, int attempt) => ((long)attempt << 32) | entry;
}

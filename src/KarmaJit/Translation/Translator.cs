using KarmaJit.Translation.Emitting;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation;

/// <summary>Which region is wanted.</summary>
/// <param name="Entry">Its guest address.</param>
/// <param name="IsCautious">Whether it replaces one whose guesses kept failing.</param>
/// <param name="Frame">What is expected of frame pointers at the entry.</param>
internal sealed record Request(uint Entry, bool IsCautious, FrameOffset[] Frame);

/// <summary>A translated region. The cells are sorted; see <see cref="Runtime.Execution.Region"/> for what they mean.</summary>
internal sealed record TranslatedRegion(Request Request, RegionPlan Plan, IlMethod Il, uint[] BakedCells, uint[] PatchedCells)
{
    /// <summary>A name for the method, as profilers and disassemblers will show it.</summary>
    public string Name => $"Region_{Request.Entry:x5}{(Request.IsCautious ? "_cautious" : "")}";
}

/// <summary>The pipeline for one region: plan, lift, optimise, lower, emit.</summary>
internal sealed class Translator(FrontEnd front, CodeView code, bool metered, TranslationOptions options)
{
    private CallGraph _calls = new(front, code, options.MaxRegionSize);

    /// <summary>Sees each graph when it has been optimised. A graph may be dropped after that, and its region translated again.</summary>
    public Action<Graph>? Optimized { get; set; }

    /// <param name="request">The region.</param>
    /// <param name="admits">Says whether the region may hold a block of the entry's procedure.</param>
    public TranslatedRegion Translate(Request request, Predicate<GuestBlock> admits)
    {
        var optimizer = new Optimizer(options.Passes, request.IsCautious);
        var stackSites = new HashSet<int>();
        int budget = options.MaxRegionSize;
        while (true)
        {
            CallGraph calls = budget < Math.Min(CallGraph.MaxBlockSize, options.MaxRegionSize) ? new CallGraph(front, code, budget) : _calls;
            RegionPlan plan = new RegionPlanner(calls, budget, Has(Pass.Inline), Has(Pass.InvertLoops)).Plan(request.Entry, admits);
            var lifter = new RegionLifter(front, code, plan, metered, options.Counters);
            Graph graph = lifter.Lift();
            Simplifier.Run(graph);

            HashSet<int> patched = CodeWrites.FindConstant(graph);
            CodeWrites.GuardComputed(graph, request.IsCautious);

            // Each of these learns something that the next attempt has to know from its start. An address that turns
            // out to be constant only once loads are forwarded keeps its check, but no region should build its cell in.
            if (PatchesItself(patched, lifter.Baked)
                || !optimizer.TraceMemory(graph, front.StackPointer, front.StackFloor, request.Frame, stackSites)
                || PatchesItself(CodeWrites.FindConstant(graph), lifter.Baked))
            {
                continue;
            }

            optimizer.Optimize(graph);
            Optimized?.Invoke(graph);
            Lowering.Run(graph);
            IlMethod il = RegionEmitter.Emit(graph);
            if (il.WillBeOptimized || budget == 1)
            {
                return new TranslatedRegion(request, plan, il, Sorted(lifter.Baked), Sorted(patched));
            }

            budget = Math.Max(1, Math.Min(budget, plan.Size) * 2 / 3);
        }
    }

    private bool Has(Pass pass) => (options.Passes & pass) != 0;

    private static uint[] Sorted(HashSet<int> cells)
    {
        int[] sorted = new int[cells.Count];
        cells.CopyTo(sorted);
        Array.Sort(sorted);
        return (uint[])(object)sorted;
    }

    /// <summary>Notes the cells that a region writes, and says whether it has built in one of them.</summary>
    private bool PatchesItself(HashSet<int> patched, HashSet<int> baked)
    {
        foreach (int cell in patched)
        {
            code.MarkPatched((uint)cell);
        }

        bool overlaps = patched.Overlaps(baked);
        _calls = overlaps ? new CallGraph(front, code, options.MaxRegionSize) : _calls;
        return overlaps;
    }
}

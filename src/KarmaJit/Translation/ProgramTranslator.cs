using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation;

/// <summary>Translates a whole program ahead of time: a region for each function, each loop, and each place that they leave to.</summary>
internal sealed class ProgramTranslator
{
    // Regions overlap, as a function's holds its loops. These bounds keep the output linear in the program's size.
    private const int MaxCopies = 3;
    private const int MaxCopiesInLoops = 8;

    // A larger program goes without the regions for rare cases, which would double its size and the time to compile it.
    private const int MaxSmallProgram = 20_000;

    private readonly FrontEnd _front;
    private readonly Translator _translator;
    private readonly Queue<uint> _pending = new();
    private readonly List<uint> _returnSites = [];
    private readonly HashSet<uint> _requested = [];
    private readonly HashSet<uint[]> _targetLists = [];
    private readonly Dictionary<uint, FrameOffset[]> _frames = [];
    private readonly Dictionary<uint, int> _copies = [];

    private ProgramTranslator(FrontEnd front, Translator translator) => (_front, _translator) = (front, translator);

    private bool IsSmall => _front.Layout.CodeSize <= MaxSmallProgram;

    /// <summary>The regions, sorted by entry. A cautious copy follows its original.</summary>
    /// <param name="front">The program.</param>
    /// <param name="metered">Whether the code counts its steps.</param>
    /// <param name="options">How to translate.</param>
    /// <param name="optimized">Sees each optimised graph; the last one for an entry is the one that was kept.</param>
    public static List<TranslatedRegion> Translate(FrontEnd front, bool metered, TranslationOptions options, Action<Graph>? optimized = null)
    {
        var code = new CodeView(front.InitialCell, _ => false, front.Layout.CodeEnd);
        while (true)
        {
            var translator = new Translator(front, code, metered, options);
            var program = new ProgramTranslator(front, translator);
            translator.Optimized = program.NoteFrames + optimized;
            List<TranslatedRegion> regions = program.TranslateAll(options.Roots);

            // A region may have built in a cell that a later one turned out to write.
            if (regions.TrueForAll(region => Array.TrueForAll(region.BakedCells, code.IsStable)))
            {
                return [.. regions.OrderBy(region => region.Request.Entry)];
            }
        }
    }

    private List<TranslatedRegion> TranslateAll(uint[] roots)
    {
        var regions = new List<TranslatedRegion>();
        foreach (uint root in (uint[])[_front.Entry, .. roots, .. _front.LikelyEntries])
        {
            if (!_copies.ContainsKey(root))
            {
                Request(root);
            }

            TranslatePending(regions);
        }

        // Calls that nest too deep for the host come back to no waiting region, so their return sites need their own.
        foreach (uint site in IsSmall ? _returnSites.ToArray() : [])
        {
            Request(site);
            TranslatePending(regions);
        }

        return regions;
    }

    private void TranslatePending(List<TranslatedRegion> regions)
    {
        while (_pending.TryDequeue(out uint entry))
        {
            regions.AddRange(TranslateOne(entry));
        }
    }

    private List<TranslatedRegion> TranslateOne(uint entry)
    {
        // The blocks of the entry's own procedure, as against those of inlined functions.
        var own = new HashSet<uint> { entry };
        List<TranslatedRegion> copies = [_translator.Translate(new Request(entry, IsCautious: false, _frames.GetValueOrDefault(entry, [])), Admits)];
        if (IsSmall && copies[0].Il.CanMiss)
        {
            Action<Graph>? optimized = _translator.Optimized;
            _translator.Optimized = null;
            copies.Add(_translator.Translate(new Request(entry, IsCautious: true, []), Admits));
            _translator.Optimized = optimized;
        }

        copies.ForEach(copy => RequestExits(copy.Plan));
        foreach (PlanNode node in copies[0].Plan.Nodes.FindAll(node => node.Block is not null && own.Remove(node.Block.Start)))
        {
            _copies[node.Block!.Start] = _copies.GetValueOrDefault(node.Block.Start) + 1;
        }

        return copies;

        bool Admits(GuestBlock block)
        {
            own.Add(block.Start);
            return _copies.GetValueOrDefault(block.Start) < (block.Loops.Exists(loop => loop.Header.Start == entry) ? MaxCopiesInLoops : MaxCopies);
        }
    }

    private void RequestExits(RegionPlan plan)
    {
        GuestBlock[] blocks = [.. plan.Blocks];
        HashSet<uint> held = [.. blocks.Select(block => block.Start)];

        // Only a function can be deep in calls: the program's top level does not return.
        if (blocks.Any(block => block.Last.Kind == FlowKind.Return) && plan.Entry.Block!.Start != _front.Entry)
        {
            _returnSites.AddRange(plan.Nodes.Where(node => node.CallsOut).Select(node => node.Block!.Last.Next));
        }

        foreach (GuestBlock block in blocks)
        {
            // The interpreter, having taken over somewhere, finds its way back at the next loop or call.
            uint[] called = block.Last.Kind == FlowKind.Call && _targetLists.Add(block.Last.Targets) ? block.Last.Targets : [];
            uint[] loop = block.Heads is null ? [] : [block.Start];
            Array.ForEach([.. called, .. loop, .. block.Continuations.Where(address => !held.Contains(address))], Request);
        }
    }

    private void Request(uint entry)
    {
        if (_requested.Add(entry))
        {
            _pending.Enqueue(entry);
        }
    }

    /// <summary>Learns from a region where the frame pointers will be when its callees and its loops are entered.</summary>
    private void NoteFrames(Graph graph)
    {
        foreach (Block block in _front.StackPointer < 0 ? [] : graph.Blocks)
        {
            IEnumerable<Snapshot?> calls = block.Statements.OfType<Guard>().Where(guard => guard.Op == Op.CallGuest).Select(call => call.Exit);
            foreach (Snapshot? state in calls.Append(block.Departure))
            {
                if (state is { Pc.IsConst: true } && FrameShape.In(state, _front.StackPointer) is { Length: > 0 } frame)
                {
                    _frames.TryAdd((uint)state.Pc.Value, frame);
                }
            }
        }
    }
}

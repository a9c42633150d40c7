using KarmaJit.Translation.Emitting;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation;

/// <summary>
/// Chooses the regions of a compiled program: those that training asked for, then each function and each place that a
/// region leaves to, and then loops, which are the ways back from the floor. Copies of code come out of one allowance,
/// which only loops and the way to a join may overdraw. Whatever has no region still has the floor.
/// </summary>
internal sealed class ProgramPlanner
{
    private readonly FrontEnd _front;
    private readonly Func<Request, Translator> _translatorFor;
    private readonly Queue<Request> _needed = [];
    private readonly Queue<uint> _likely;
    private readonly Queue<Request> _outerLoops = [];
    private readonly Queue<Request> _innerLoops = [];
    private readonly HashSet<uint> _requested = [];
    private readonly HashSet<uint[]> _tables = [];

    // How many regions hold each block as their own.
    private readonly Dictionary<uint, int> _holders = [];
    private readonly SortedDictionary<uint, bool>? _trained;
    private readonly bool _isLarge;

    // The part of a large program's allowance in which it inlines little outside loops.
    private readonly long _keptForLoops;
    private long _allowance;
    private long _bytes;
    private long _work;

    public ProgramPlanner(FrontEnd front, Func<Request, Translator> translatorFor, TranslationOptions options)
    {
        _front = front;
        _translatorFor = translatorFor;
        _likely = new Queue<uint>(front.LikelyEntries);
        _trained = options.Training?.Regions;
        _isLarge = front.Layout.CodeSize > Policy.MaxSmallProgram || options.AllowanceOfCopies is not null;
        _allowance = options.AllowanceOfCopies ?? Policy.AllowanceOfCopies(front.Layout.CodeSize);
        _keptForLoops = _allowance / 2;
        foreach ((uint entry, bool isCautious) in _trained ?? [])
        {
            _requested.Add(entry);
            _needed.Enqueue(new Request(entry, isCautious, [.. options.Training!.FailedGuesses]) { IsTrained = true });
        }

        Array.ForEach([front.Entry, .. options.Roots], Need);
    }

    /// <summary>The next region to translate; null if there is none until one under way has been noted.</summary>
    /// <param name="isIdle">Whether none is under way, so that all the code that has been found is covered.</param>
    public Request? Next(bool isIdle)
    {
        double spent = Math.Max(
            (double)_bytes / Policy.MaxBytesOfRegions(_front.Layout.CodeSize),
            (double)_work / Policy.MaxWorkOfRegions(_front.Layout.CodeSize));
        while (_needed.Count == 0 && _likely.TryDequeue(out uint entry))
        {
            Need(entry);
        }

        if (spent <= 1 && _needed.TryDequeue(out Request? request))
        {
            return request;
        }

        // An outermost loop needs no allowance, since without a region it would keep the guest on the floor.
        while (isIdle && ((spent <= Policy.MaxSpentWithLoops && _outerLoops.TryDequeue(out request))
            || (spent <= 1 && _allowance > 0 && _innerLoops.TryDequeue(out request))))
        {
            if (_requested.Add(request.Entry))
            {
                return request;
            }
        }

        return null;
    }

    public RegionPlan Plan(Request request)
    {
        Inlining inlining = request.IsTrained ? Inlining.Full
            : _allowance <= 0 ? Inlining.None
            : !_isLarge ? Inlining.Full
            : _allowance > _keptForLoops ? Inlining.Sparing
            : Inlining.InLoops;
        RegionPlan plan = _translatorFor(request).Plan(request, Admits, inlining);

        // An inner loop that loses its last call keeps its state in registers, which is worth an overdraft.
        if (inlining == Inlining.None && plan.DepthOfCalls > 0)
        {
            RegionPlan withCopies = _translatorFor(request).Plan(request, Admits, Inlining.InLoops);
            plan = withCopies.DepthOfCalls < plan.DepthOfCalls ? withCopies : plan;
        }

        Charge(request, plan, sign: 1);
        return plan;

        // A region in the middle of a function leaves for another's entry, unless that is in its own loop.
        bool Admits(GuestBlock block)
        {
            int holders = _holders.GetValueOrDefault(block.Start);
            bool belongs = _translatorFor(request).BelongsTo(request.Entry, block);
            if (request.IsTrained)
            {
                return belongs || !_requested.Contains(block.Start);
            }

            // Control that stayed in a copy of its own would never come to the better code.
            if (_trained?.ContainsKey(block.Start) == true)
            {
                return false;
            }

            bool isShortEnd = block.Size <= Policy.MaxAlwaysCopied && block.Successors.Count == 0;

            // A block that is left out gets a region of its own, which saves code only at a join: where regions have
            // come by other ways, and so it has been requested or has more holders than the entry.
            bool isBeforeJoin = !request.IsExtra && !_requested.Contains(block.Start)
                && holders <= Math.Min(_holders.GetValueOrDefault(request.Entry), Policy.MaxHolders);
            return holders == 0 || isShortEnd || isBeforeJoin || (belongs && (_allowance > 0 || request.IsExtra));
        }
    }

    public void NoteWork(Request request, long work) => _work += request.IsTrained ? 0 : work;

    public void NoteRefused(Request request, RegionPlan plan)
    {
        Charge(request, plan, sign: -1);
        _needed.Enqueue(request);
    }

    public void NoteDone(Request request, RegionPlan plan, IlMethod il)
    {
        _bytes += request.IsTrained ? 0 : il.Cost;

        // Code that is all calls and checks costs several times what its instructions suggest.
        if (!request.IsTrained && (request.IsExtra || plan.HasCopies))
        {
            _allowance -= Math.Max(0, (il.Cost / Policy.IlBytesPerInstruction) - plan.Size);
        }

        foreach (PlanNode node in plan.Nodes.FindAll(node => node.Block is not null))
        {
            GuestBlock block = node.Block!;
            if (block.Heads is { } loop && !node.IsInlined && !request.IsTrained)
            {
                (block.Loops.Count == 1 ? _outerLoops : _innerLoops).Enqueue(
                    new Request(block.Start) { Last = _isLarge ? loop.Last : null, IsExtra = true });
            }

            if (node.CallsOut && _tables.Add(block.Last.Targets) && !block.Last.IsComputed)
            {
                Array.ForEach(block.Last.Targets, Need);
            }

            if (!node.HasPrunedPaths && !request.IsTrained)
            {
                NeedExits(request, node);
            }
        }
    }

    private void NeedExits(Request request, PlanNode node)
    {
        Flow end = node.Block!.Last;
        uint[] next = end.Continuations;
        bool isKnownTable = next.Length > 2 && node.Targets.Count == 0 && !_tables.Add(next);
        if (isKnownTable || _translatorFor(request).NeverReturnsFrom(end))
        {
            return;
        }

        // In a large program, the floor takes a loop's region to the next one.
        foreach (uint address in next)
        {
            if (!node.LeadsTo(address) && !(request.IsExtra && _isLarge && _holders.ContainsKey(address)))
            {
                Need(address);
            }
        }
    }

    /// <summary>Takes from the allowance all that a plan holds beyond the first copy of each block.</summary>
    private void Charge(Request request, RegionPlan plan, int sign)
    {
        foreach (PlanNode node in request.IsTrained ? [] : plan.Nodes)
        {
            if (node.Block is not { } block)
            {
                continue;
            }

            bool isCopy = node.IsInlined || request.IsExtra;
            if (!isCopy)
            {
                int before = _holders.GetValueOrDefault(block.Start);
                _holders[block.Start] = before + sign;
                isCopy = Math.Min(before, before + sign) > 0;
            }

            _allowance -= isCopy ? sign * Policy.CostOf(block) : 0;
        }
    }

    private void Need(uint entry)
    {
        if (entry < _front.Layout.CodeSize && _requested.Add(entry))
        {
            _needed.Enqueue(new Request(entry));
        }
    }
}

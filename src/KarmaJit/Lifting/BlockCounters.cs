using KarmaJit.Decoding;
using KarmaJit.Ir;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Lifting;

/// <summary>A run of instructions, and how often compiled code executed all of it.</summary>
/// <param name="Instructions">Their addresses.</param>
/// <param name="Runs">The count.</param>
internal sealed record BlockCount(uint[] Instructions, long Runs);

/// <summary>
/// Hands out the counters of profiled code, which lie in the machine's memory (see <see cref="Runtime.IO.GuestConsole.IsProfiled"/>).
/// A block that is left half-way is not counted; the dispatcher tells its observer instead.
/// </summary>
internal sealed class BlockCounters
{
    // A store for each block can double the time of a loop that is bound by its own stores. More locals than this only spill.
    private const int MaxInLocals = 4;

    private readonly Lock _gate = new();
    private readonly Dictionary<uint, uint> _next = [];
    private readonly Dictionary<long, int> _indices = [];
    private readonly List<uint[]> _blocks = [];

    /// <summary>Learns a region's instructions, which on some machines differ in length, and picks the counters that it should keep in locals.</summary>
    public Variable[] Prepare(RegionPlan plan, MemoryLayout layout)
    {
        GuestBlock[] blocks = [.. plan.Nodes.Select(node => node.Block).OfType<GuestBlock>()];
        lock (_gate)
        {
            foreach (GuestBlock block in blocks)
            {
                uint address = block.Start;
                block.Flows.ForEach(flow => address = _next[address] = flow.Next);
            }
        }

        return
        [
            .. blocks.Where(block => block.Loops.Count > 0).OrderByDescending(block => block.Loops.Count)
                .Select(block => new Variable($"count_{block.Start:x}", IrType.I64, Machine.StateBytes + OffsetOf(block.Start, block.Last.Next, layout)))
                .Distinct().Take(MaxInLocals),
        ];
    }

    /// <summary>The addresses of the translated instructions from one address up to another.</summary>
    public uint[] InstructionsOf(uint start, uint end)
    {
        lock (_gate)
        {
            var instructions = new List<uint>();
            for (uint address = start; address < end && _next.TryGetValue(address, out uint next); address = next)
            {
                instructions.Add(address);
            }

            return [.. instructions];
        }
    }

    /// <summary>Where a block's counter lies, in bytes from cell 0.</summary>
    public int OffsetOf(uint start, uint end, MemoryLayout layout)
    {
        lock (_gate)
        {
            long key = ((long)start << 32) | end;
            uint[] instructions = InstructionsOf(start, end);
            if (!_indices.TryGetValue(key, out int index) || !instructions.AsSpan().SequenceEqual(_blocks[index]))
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(_blocks.Count, Machine.MaxCounters);
                _indices[key] = index = _blocks.Count;
                _blocks.Add(instructions);
            }

            return layout.CountersOffset + (index * sizeof(long));
        }
    }

    public unsafe List<BlockCount> Read(Machine machine)
    {
        lock (_gate)
        {
            long* counters = (long*)(machine.Memory + machine.Layout.CountersOffset);
            return [.. _blocks.Select((instructions, index) => new BlockCount(instructions, counters[index]))];
        }
    }
}

using KarmaJit.Runtime.Execution;

namespace KarmaJit.Lifting;

/// <summary>A run of instructions, and how often compiled code executed all of it.</summary>
/// <param name="Start">The first instruction's address.</param>
/// <param name="End">The address after the last instruction.</param>
/// <param name="Runs">The count.</param>
internal sealed record BlockCount(uint Start, uint End, long Runs);

/// <summary>
/// Hands out the counters of profiled code, which lie in the machine's memory (see <see cref="Runtime.IO.GuestConsole.IsProfiled"/>).
/// A block that is left half-way is not counted; the dispatcher tells its observer instead.
/// </summary>
internal sealed class BlockCounters
{
    private readonly Dictionary<long, int> _indices = [];

    /// <summary>The index of a block's counter.</summary>
    public int IndexOf(uint start, uint end)
    {
        lock (_indices)
        {
            long key = ((long)start << 32) | end;
            if (!_indices.TryGetValue(key, out int index))
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(_indices.Count, Machine.MaxCounters);
                _indices[key] = index = _indices.Count;
            }

            return index;
        }
    }

    public unsafe List<BlockCount> Read(Machine machine)
    {
        lock (_indices)
        {
            long* counters = (long*)(machine.Memory + machine.Layout.CountersOffset);
            var counts = new List<BlockCount>();
            foreach ((long key, int index) in _indices)
            {
                counts.Add(new BlockCount((uint)(key >> 32), (uint)key, counters[index]));
            }

            return counts;
        }
    }
}

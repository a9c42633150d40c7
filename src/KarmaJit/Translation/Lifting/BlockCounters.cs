using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation.Lifting;

/// <summary>A run of instructions, and how often compiled code executed all of it.</summary>
/// <param name="Instructions">Their addresses.</param>
/// <param name="Runs">The count.</param>
internal sealed record BlockCount(uint[] Instructions, long Runs);

/// <summary>
/// Hands out the counters of profiled code, which lie in the machine's memory (see
/// <see cref="Runtime.IO.GuestConsole.IsProfiled"/>). A block that is left half-way is not counted; the dispatcher
/// tells its observer instead.
/// </summary>
internal sealed class BlockCounters
{
    private readonly Lock _gate = new();
    private readonly Dictionary<uint, uint> _next = [];
    private readonly Dictionary<long, int> _indices = [];
    private readonly List<uint[]> _blocks = [];

    /// <summary>Records where a translated instruction ends, since on some machines they differ in length.</summary>
    public void AddInstruction(uint address, uint next)
    {
        lock (_gate)
        {
            _next[address] = next;
        }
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

    /// <summary>The index of a block's counter.</summary>
    public int IndexOf(uint start, uint end)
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

            return index;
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

using System.Numerics;
using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Execution;

/// <summary>
/// Where an interpreter has been, for a compiler that reads it from another thread. It only shapes regions, so it may
/// be stale, lose entries or confuse addresses outside the code.
/// </summary>
internal sealed class ExecutionProfile
{
    // More computed jumps and targets than this push each other out, and the frequent ones come back.
    private const int MaxEdges = 4096;

    // For each address, twice the arrivals, and in the lowest bit whether one of them was a call.
    private readonly uint[] _arrivals;
    private readonly long[] _edges;
    private readonly uint _mask;

    public ExecutionProfile(uint codeSize)
    {
        _arrivals = new uint[BitOperations.RoundUpToPowerOf2(codeSize + 256)];
        _edges = new long[Math.Min(MaxEdges, _arrivals.Length)];
        _mask = (uint)_arrivals.Length - 1;
    }

    /// <summary>Counts an arrival by a jump, or by a branch that was not taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteArrival(uint address) => _arrivals[address & _mask] += 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteCall(uint target) => _arrivals[target & _mask] |= 1;

    /// <summary>Notes where a computed jump or call went.</summary>
    public void NoteTarget(uint site, uint target) =>
        _edges[((site * 40_503) + target) & (_edges.Length - 1)] = ((site + 1L) << 32) | target;

    /// <summary>Adds what another run of the same program has seen.</summary>
    public void Add(ExecutionProfile other)
    {
        for (int i = 0; i < _arrivals.Length; i++)
        {
            ulong sum = (ulong)_arrivals[i] + (other._arrivals[i] & ~1u);
            _arrivals[i] = (uint)Math.Min(sum, uint.MaxValue - 1) | (other._arrivals[i] & 1);
        }

        for (int i = 0; i < _edges.Length; i++)
        {
            _edges[i] = _edges[i] == 0 ? other._edges[i] : _edges[i];
        }
    }

    public uint ArrivalsAt(uint address) => _arrivals[address & _mask] >> 1;

    public bool WasCalled(uint address) => (_arrivals[address & _mask] & 1) != 0;

    /// <summary>
    /// Where the jump or call at an address has gone, and those of some guesses that have been reached.
    /// </summary>
    public uint[] TargetsOf(uint site, uint[] guesses)
    {
        var found = new List<int>();
        foreach (uint guess in guesses)
        {
            if (ArrivalsAt(guess) > 0)
            {
                found.Add((int)guess);
            }
        }

        foreach (long edge in _edges)
        {
            if (edge >> 32 == site + 1L && !found.Contains((int)edge))
            {
                found.Add((int)edge);
            }
        }

        return Addresses.Of(found);
    }
}

using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Emitting;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation;

/// <summary>A run of instructions.</summary>
internal sealed record HeldBlock(uint Start, List<Flow> Flows);

/// <summary>
/// The outcome of one attempt at a region. <see cref="Runtime.Execution.Region"/> explains the cells.
/// </summary>
internal sealed class TranslatedRegion(Request request, RegionPlan plan, IlMethod? il, Assumptions assumptions)
{
    public Request Request => request;

    public bool IsFloor { get; } = plan.IsFloor;

    /// <summary>The number of instructions, counting each copy.</summary>
    public int Size { get; } = plan.Size;

    /// <summary>The blocks that it holds. A plan would keep all of their procedure alive.</summary>
    public HeldBlock[] Blocks { get; } = [.. plan.Blocks.ConvertAll(block => new HeldBlock(block.Start, block.Flows))];

    /// <summary>Whether the attempt was given up, and so has no IL.</summary>
    public bool IsRefuted => il is null;

    public IlMethod Il => il ?? throw new InvalidOperationException("The attempt was given up.");

    public uint[] BakedCells { get; } = Sorted(assumptions.BakedCells);

    public uint[] PatchedCells { get; } = Sorted(assumptions.PatchedCells);

    /// <summary>A name for the method, as profilers and disassemblers will show it.</summary>
    public string Name =>
        IsFloor ? $"Floor_{Request.Entry:x5}" : $"Region_{Request.Entry:x5}{(Request.IsCautious ? "_cautious" : "")}";

    private static uint[] Sorted(HashSet<int> cells)
    {
        var sorted = new List<int>(cells);
        sorted.Sort();
        return Addresses.Of(sorted);
    }
}

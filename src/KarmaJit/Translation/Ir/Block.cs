using System.Runtime.CompilerServices;

namespace KarmaJit.Translation.Ir;

internal enum Terminator
{
    Jump,

    /// <summary>To the first successor if <see cref="Block.Operand"/> holds, else to the second.</summary>
    Branch,

    /// <summary>To the successor whose case equals <see cref="Block.Operand"/>, else to the last.</summary>
    Switch,

    /// <summary>Out of the region, with <see cref="Block.EndState"/>.</summary>
    Exit,
}

/// <summary>
/// Statements that run in order, unless a guard leaves. No edge leads from a block with several successors to one with
/// several predecessors, so every edge has a block in which to put code.
/// </summary>
internal sealed class Block(Graph graph, uint address)
{
    /// <summary>The guest address at which it starts, or that of the instruction that made it.</summary>
    public uint Address { get; } = address;

    public List<Node> Phis { get => Charged(field); } = [];

    public List<Node> Statements { get => Charged(field); set; } = [];

    public Terminator Terminator { get; set; } = Terminator.Exit;

    public Node? Operand { get; set; }

    /// <summary>
    /// Whether a branch is expected to go to its first successor. It only affects the order of the code.
    /// </summary>
    public bool ExpectsFirst { get; set; }

    /// <summary>In ascending order.</summary>
    public uint[] Cases { get; set; } = [];

    /// <summary>How often each case has been reached, relative to the others.</summary>
    public uint[] Weights { get; set; } = [];

    /// <summary>The state at the end of an exit, or of a jump, where a pass may want to add a guard.</summary>
    public Snapshot? EndState { get; set; }

    /// <summary>In the order of each phi's inputs.</summary>
    public List<Block> Predecessors { get => Charged(field); } = [];

    public List<Block> Successors { get => Charged(field); set; } = [];

    // ControlFlow.Analyze keeps the rest up to date.

    /// <summary>Its place in reverse postorder.</summary>
    public int Index { get; set; }

    public Block? Dominator { get; set; }

    /// <summary>The innermost natural loop that holds it.</summary>
    public Loop? Loop { get => Charged(field); set; }

    /// <summary>The span of the blocks that it dominates, numbered in preorder of the dominator tree.</summary>
    public int FirstDominated { get; set; }

    public int DominatedCount { get; set; }

    public bool IsLoopHeader => Loop?.Header == this;

    public T Append<T>(T statement)
        where T : Node
    {
        statement.Block = this;
        Statements.Add(statement);
        return statement;
    }

    public void LinkTo(Block successor)
    {
        Successors.Add(successor);
        successor.Predecessors.Add(this);
    }

    public void RemovePredecessor(Block predecessor)
    {
        int index = Predecessors.IndexOf(predecessor);
        Predecessors.RemoveAt(index);
        foreach (Node phi in Phis)
        {
            phi.Inputs = [.. phi.Inputs.AsSpan(0, index), .. phi.Inputs.AsSpan(index + 1)];
        }
    }

    public bool Dominates(Block other) => (uint)(Charged(other).FirstDominated - FirstDominated) < (uint)DominatedCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Charged<T>(T part)
        where T : class?
    {
        graph.Budget.Spend();
        return part;
    }
}

/// <summary>
/// A natural loop. A cycle with two entries is none, so a block may run many times in one iteration of its innermost
/// loop, unless that is <see cref="IsReducible"/>.
/// </summary>
internal sealed class Loop(Block header)
{
    public Block Header { get; } = header;

    public Loop? Parent { get; set; }

    /// <summary>Whether every cycle inside it is a natural loop too.</summary>
    public bool IsReducible { get; set; } = true;

    public bool Contains(Block block)
    {
        Loop? loop = block.Loop;
        while (loop is not null && loop != this)
        {
            loop = loop.Parent;
        }

        return loop == this;
    }
}

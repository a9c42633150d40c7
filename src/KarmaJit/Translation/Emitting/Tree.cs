using System.Runtime.CompilerServices;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// One evaluation of a node. It has a local, or else is evaluated on the IL stack where its one user needs it.
/// </summary>
internal sealed class Tree(Node node, Tree[] inputs)
{
    public const int InAnotherBlock = int.MaxValue;

    public Node Node { get; } = node;

    public Tree[] Inputs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Node.Graph.Budget.Spend();
            return field;
        }
        set;
    } = inputs;

    public Tree A => Inputs[0];

    public Tree B => Inputs[1];

    /// <summary>
    /// Null for a tree that belongs to its user from the start, as constants and the parts of an exit do.
    /// </summary>
    public Block? Block { get; set; }

    public int Uses { get; set; }

    /// <summary>Whether it must not be moved into its use, even if it has only one.</summary>
    public bool NeedsLocal { get; set; }

    /// <summary>The last tree that was seen to use it.</summary>
    public Tree? User { get; set; }

    /// <summary>Its place in its block or, once inlined, that of the statement that evaluates it.</summary>
    public int Position { get; set; }

    /// <summary>The position of the last statement that reads its local, or <see cref="InAnotherBlock"/>.</summary>
    public int LastUse { get; set; }

    public bool IsInlined { get; set; }

    /// <summary>Another evaluation of the same node, scheduled before this one.</summary>
    public Tree? Earlier { get; set; }

    /// <summary>Numbers the trees that might share a local.</summary>
    public int Slot { get; set; } = -1;

    public int Local { get; set; } = -1;

    /// <summary>For a guard or an exit, what leaving involves.</summary>
    public ExitTrees? Exit { get; set; }

    /// <summary>Visits the values whose locals it reads, those of its exit included.</summary>
    public void VisitLocals(Action<Tree> visit)
    {
        foreach (Tree input in Inputs)
        {
            input.Reach(visit);
        }

        if (Exit is { } exit)
        {
            exit.Pc.Reach(visit);
            foreach (Save save in exit.Saves)
            {
                save.Value.Reach(visit);
            }

            foreach (Tree store in exit.Stores)
            {
                store.Reach(visit);
            }
        }
    }

    private void Reach(Action<Tree> visit)
    {
        if (IsInlined)
        {
            VisitLocals(visit);
        }
        else
        {
            visit(this);
        }
    }
}

/// <summary>A phi's input on one edge, and the phi.</summary>
internal sealed record Copy(Tree From, Tree To);

/// <summary>A value that an exit writes to the machine's state.</summary>
internal sealed record Save(int Offset, Tree Value);

/// <summary>A <see cref="Snapshot"/>, scheduled.</summary>
internal sealed class ExitTrees(Snapshot snapshot, Tree pc, List<Save> saves, Tree[] stores)
{
    public Snapshot Snapshot => snapshot;

    public Tree Pc => pc;

    public List<Save> Saves => saves;

    public Tree[] Stores => stores;

    /// <summary>How many guards leave by it.</summary>
    public int Guards { get; set; }

    /// <summary>Where its saves start, once the first of several guards has written them.</summary>
    public int? SavesLabel { get; set; }
}

/// <summary>A block, scheduled.</summary>
internal sealed class Schedule(Graph graph, Block block)
{
    public Block Block { get; } = block;

    public List<Tree> Phis { get; } = [];

    public List<Tree> Statements { get; } = [];

    /// <summary>
    /// Its input is the terminator's operand or, for a jump, its inputs are the values of the successor's phis.
    /// </summary>
    public Tree End { get; } = new(block.Operand ?? graph.Zero(IrType.I32), []);

    /// <summary>For a jump, the successor's phis whose inputs are not in their locals already.</summary>
    public List<Copy> Copies { get; } = [];
}

using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// For <see cref="Selects"/>, moves an arm's stores ahead of its branch. Where the arm is not taken, each stores what
/// its cell held anyway. That is sound if the checks before the branch already keep the address inside its area.
/// <code>if c { i32[p] = x }   →   i32[p] = select(c, x, i32[p])</code>
/// </summary>
internal static class ConditionalStores
{
    public static bool CanMove(Node statement, Block fork, RangeFacts facts) =>
        statement is Access { Op: Op.Store, Width: IrType.I32, Cells: 1, Ceiling: null } store
        && !store.A.MayThrow && !store.B.MayThrow && store.Area.Contains(facts.At(store.A, fork, int.MaxValue));

    public static void Move(Block arm, Block fork)
    {
        Node isTaken = fork.Successors[0] == arm ? fork.Operand! : !fork.Operand!;
        foreach (Node statement in arm.Statements)
        {
            var store = (Access)statement;
            store.Graph.Site = store.Site;
            fork.Append(AccessLike(store, store.A, isTaken.Select(store.B, ContentBefore(store, fork))));
        }

        arm.Statements.Clear();
    }

    private static Node ContentBefore(Access store, Block fork)
    {
        var cell = Location.Of(store);
        Node? last = fork.Statements.FindLast(other =>
            other.IsBarrier || (other is Access { Op: Op.Store } access && Location.Of(access).MayOverlap(cell)));
        return last is Access known && Location.Of(known).IsSameAs(cell)
            ? known.B
            : fork.Append(AccessLike(store, store.A));
    }

    private static Access AccessLike(Access store, params Node[] inputs) =>
        new(store.Graph, store.Width, store.Area, inputs) { IsStack = store.IsStack };
}

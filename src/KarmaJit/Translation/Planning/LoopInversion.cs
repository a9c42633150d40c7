namespace KarmaJit.Translation.Planning;

/// <summary>
/// Gives a loop that tests at its top a copy of the test at its bottom. The loop is then left from its end, where what
/// an iteration has computed and stored is at hand, and nothing has to be carried around just for the way out.
/// </summary>
internal static class LoopInversion
{
    // Enough for a naive compiler's comparison, which goes through the stack and makes a 0 or 1.
    private const int MaxTestSize = 40;

    // What inverting saves on each iteration would not show in a longer loop.
    private const int MaxLoopSize = 800;

    /// <summary>Returns the number of instructions that it copied.</summary>
    public static int Apply(GuestLoop loop, Dictionary<GuestBlock, PlanNode> nodes, int room)
    {
        if (loop.Size > MaxLoopSize)
        {
            return 0;
        }

        List<GuestBlock> body = [.. loop.Blocks];
        body.Sort((a, b) => a.Start.CompareTo(b.Start));
        int exit = body.FindIndex(Leaves);
        List<GuestBlock> test = body[..(exit + 1)];
        List<GuestBlock> latches = body.FindAll(block => block.Successors.Contains(loop.Header));
        int size = 0;
        test.ForEach(block => size += block.Size);
        if (exit < 0 || size > Math.Min(MaxTestSize, room) || !body.TrueForAll(nodes.ContainsKey)
            || !test.TrueForAll(IsPlain)
            || latches.Exists(latch => test.Contains(latch) || Leaves(latch) || latch.Last.Kind == FlowKind.Call))
        {
            return 0;
        }

        List<PlanNode> copies = test.ConvertAll(block => new PlanNode(block) { IsInlined = nodes[block].IsInlined });
        for (int i = 0; i < test.Count; i++)
        {
            copies[i].Targets.AddRange(nodes[test[i]].Targets.ConvertAll(Redirect));
        }

        foreach (GuestBlock latch in latches)
        {
            List<PlanNode> targets = nodes[latch].Targets;
            if (targets.IndexOf(nodes[loop.Header]) is >= 0 and int edge)
            {
                targets[edge] = copies[0];
            }
        }

        return size;

        bool Leaves(GuestBlock block) => block.Successors.Exists(successor => !successor.Loops.Contains(loop));

        // Only the test's last block may lead into the body, or the loop would get two entries.
        bool IsPlain(GuestBlock block) =>
            block.Last.Kind is FlowKind.Next or FlowKind.Jump && block.Successors.Count <= 2 && block.Loops[^1] == loop
            && (block == test[^1] || block.Successors.TrueForAll(test.Contains));

        PlanNode Redirect(PlanNode target) =>
            test.IndexOf(target.Block!) is >= 0 and int index ? copies[index] : target;
    }
}

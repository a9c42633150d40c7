using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Rewrites a frame pointer as the stack pointer plus a constant, under a guard at the entry. Locals and pushed
/// temporaries then have one base, and can be told apart.
/// <code>i32[r12] = a; i32[r14] = b   →   guard r12 == r14 + 3; i32[r14 + 3] = a; i32[r14] = b</code>
/// </summary>
internal static class FrameShape
{
    public static bool Run(Graph graph)
    {
        (int stackPointer, FrameOffset[] expected) = (graph.Assumptions.StackPointer, graph.Assumptions.Frame);
        if (graph.Assumptions.IsCautious || expected.Length == 0)
        {
            return false;
        }

        int version = graph.Version;
        HashSet<Node> bases = FindBases(graph);
        List<Node> entry = graph.Entry.Statements;

        // The entry block starts by reading every variable, in order.
        foreach (FrameOffset offset in expected)
        {
            Node read = entry[offset.Variable];
            if (bases.Contains(read))
            {
                Node value = entry[stackPointer] + offset.Distance;
                var actual = new Node(graph, Op.Read, read.Type, [], offset.Variable) { Block = graph.Entry };
                entry[offset.Variable] = actual;
                Node holds = actual.With(Op.Equal, value);
                var guard = new Guard(graph, Op.Guard, holds, graph.StateAtEntry! with { }) { Block = graph.Entry };
                entry.Insert(graph.Variables.Length, guard);
                graph.Replace(read, value);
            }
        }

        return graph.Version != version;
    }

    /// <summary>The variables that lie at a known distance from the stack pointer in a state.</summary>
    public static FrameOffset[] In(Snapshot state, int stackPointer)
    {
        var offsets = new List<FrameOffset>();
        if (state.Values[stackPointer] is { } pointer && pointer.Split(out long top) is { IsConst: false } origin)
        {
            for (int variable = 0; variable < state.Values.Length; variable++)
            {
                if (variable != stackPointer && state.Values[variable] is { } value
                    && value.Split(out long offset) == origin)
                {
                    offsets.Add(new FrameOffset(variable, (int)(offset - top)));
                }
            }
        }

        return [.. offsets];
    }

    private static HashSet<Node> FindBases(Graph graph)
    {
        var bases = new HashSet<Node>();
        foreach (Block block in graph.Blocks)
        {
            block.Statements.FindAll(statement => statement is Access).ForEach(access => Add(access.A));
        }

        return bases;

        void Add(Node address)
        {
            if (address.Split(out _) is var origin && bases.Add(origin) && origin.Op == Op.Phi)
            {
                Array.ForEach(origin.Inputs, Add);
            }
        }
    }
}

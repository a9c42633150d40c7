namespace KarmaJit.Translation.Ir;

/// <summary>A graph breaks one of the IR's rules.</summary>
internal sealed class InvalidGraphException(string message) : Exception(message);

/// <summary>Checks the rules that every pass relies on. The tests and the fuzzer run it after each pass.</summary>
internal sealed class Verifier
{
    private const int AtEnd = int.MaxValue;

    private readonly Graph _graph;
    private readonly string _pass;

    // Where each phi and statement stands, and for each expression the last of those that it is made of.
    private readonly int?[] _positions;
    private readonly Node?[] _lastInputs;
    private readonly bool[] _isChecked;
    private Block _block;

    private Verifier(Graph graph, string pass)
    {
        (_graph, _pass, _block) = (graph, pass, graph.Entry);
        _positions = new int?[graph.NodeCount];
        _lastInputs = new Node?[graph.NodeCount];
        _isChecked = new bool[graph.NodeCount];
    }

    /// <exception cref="InvalidGraphException">A rule is broken. The message names it, and the pass.</exception>
    public static void Check(Graph graph, string pass)
    {
        var verifier = new Verifier(graph, pass);
        graph.Blocks.ForEach(verifier.CheckShape);
        graph.Blocks.ForEach(verifier.CheckUses);
        graph.Blocks.ForEach(verifier.CheckEffects);
    }

    private static bool IsWellTyped(Node node) => node.Op switch
    {
        Op.Const or Op.Read or Op.Entry => node.Inputs.Length == 0,
        Op.Phi => Array.TrueForAll(node.Inputs, input => input.Type == node.Type),
        Op.Shl or Op.Shr or Op.ShrSigned => IsInteger(node.A) && node.B.Type == IrType.I32,
        Op.Select => node.A.Type == IrType.I32 && node.B.Type == node.C.Type,
        Op.MulHigh or Op.Low or Op.High or Op.AsDouble or Op.ToDouble => Takes(node, IrType.I64),
        Op.Not or Op.Order or Op.Widen or Op.WidenSigned or Op.Pack => Takes(node, IrType.I32),
        Op.AsBits or (>= Op.Floor and <= Op.LessOrEqualDouble) => Takes(node, IrType.F64),
        Op.Guard or Op.Check or Op.CheckUnbaked or Op.CallGuest => Takes(node, IrType.I32),
        Op.Load => IsInteger(node.A),
        Op.Store => IsInteger(node.A) && node.B.Type == ((Access)node).ValueType,
        Op.Write => node.A.Type == node.Graph.Variables[node.Value].Type,
        Op.CallHelper => node.Inputs.Length == ((HelperCall)node).Helper.Method.GetParameters().Length,
        _ => IsInteger(node.A) && Takes(node, node.A.Type),
    };

    private static bool IsInteger(Node node) => node.Type is IrType.I32 or IrType.I64;

    private static bool Takes(Node node, IrType type) => Array.TrueForAll(node.Inputs, input => input.Type == type);

    private void CheckShape(Block block)
    {
        _block = block;
        int arms = block.Terminator switch
        {
            Terminator.Jump => 1,
            Terminator.Branch => 2,
            Terminator.Switch => block.Cases.Length + 1,
            _ => 0,
        };
        Require(_graph.Blocks[block.Index] == block, "the blocks are out of order");
        bool hasOperand = block.Operand is not null;
        Require(block.Successors.Count == arms && hasOperand == (arms > 1), "the terminator is malformed");
        Require(arms > 0 || block.EndState is not null, "an exit has no snapshot");
        Require(block.Predecessors.TrueForAll(from => from.Successors.Contains(block)), "an edge has no start");
        Require(block.Successors.TrueForAll(to => to.Predecessors.Contains(block)), "a successor does not know of it");
        Require(arms < 2 || block.Successors.TrueForAll(to => to.Predecessors.Count == 1), "an edge has no block");
        foreach (Node phi in block.Phis)
        {
            Require(phi.Inputs.Length == block.Predecessors.Count, "its inputs do not match the predecessors", phi);
            Define(phi, -1);
        }

        for (int i = 0; i < block.Statements.Count; i++)
        {
            Define(block.Statements[i], i);
        }
    }

    private void Define(Node node, int position)
    {
        Require(node.Block == _block && _positions[node.Id] is null, "it stands in two places", node);
        Require(!node.IsFloating && (node.Op == Op.Phi) == position < 0, "it cannot stand there", node);
        Require(IsWellTyped(node), "its inputs have the wrong types", node);
        _positions[node.Id] = position;
    }

    private void CheckUses(Block block)
    {
        _block = block;
        foreach (Node phi in block.Phis)
        {
            for (int edge = 0; edge < phi.Inputs.Length; edge++)
            {
                CheckUse(phi.Inputs[edge], block.Predecessors[edge], AtEnd);
            }
        }

        for (int i = 0; i < block.Statements.Count; i++)
        {
            Array.ForEach(block.Statements[i].Inputs, input => CheckUse(input, block, i));
            CheckSnapshot((block.Statements[i] as Guard)?.Exit, i);
        }

        CheckSnapshot(block.EndState, AtEnd);
        if (block.Operand is { } operand)
        {
            Require(operand.Type == IrType.I32, "a branch tests it, and it is no I32", operand);
            CheckUse(operand, block, AtEnd);
        }
    }

    private void CheckSnapshot(Snapshot? snapshot, int position)
    {
        if (snapshot is null)
        {
            return;
        }

        Require(snapshot.Values.Length == _graph.Variables.Length, "a snapshot is incomplete");
        CheckUse(snapshot.Pc, _block, position);
        for (int variable = 0; variable < snapshot.Values.Length; variable++)
        {
            if (snapshot.Values[variable] is { } value)
            {
                Require(value.Type == _graph.Variables[variable].Type, "a snapshot has it for another type", value);
                CheckUse(value, _block, position);
            }
            else
            {
                Require(_graph.SavesArePlaced, "a snapshot is incomplete");
            }
        }

        foreach (Access store in snapshot.Stores)
        {
            Array.ForEach(store.Inputs, input => CheckUse(input, _block, position));
        }
    }

    private void CheckUse(Node value, Block block, int position) => Require(
        LastInputOf(value) is not { } last || Precedes(last, block, position),
        "its definition does not dominate a use",
        value);

    private Node? LastInputOf(Node node)
    {
        Require(node.Replacement is null, "it is used after its replacement", node);
        if (!node.IsFloating)
        {
            Require(_positions[node.Id] is not null, "it is used but stands nowhere", node);
            return node;
        }

        if (!_isChecked[node.Id])
        {
            Require(IsWellTyped(node), "its inputs have the wrong types", node);
            foreach (Node input in node.Inputs)
            {
                _lastInputs[node.Id] = Later(_lastInputs[node.Id], LastInputOf(input), node);
            }

            _isChecked[node.Id] = true;
        }

        return _lastInputs[node.Id];
    }

    private Node? Later(Node? a, Node? b, Node user)
    {
        if (a is null || b is null)
        {
            return a ?? b;
        }

        bool isInOrder = Precedes(a, b.Block!, _positions[b.Id]!.Value + 1);
        Require(isInOrder || Precedes(b, a.Block!, _positions[a.Id]!.Value), "no block has all its inputs", user);
        return isInOrder ? b : a;
    }

    private bool Precedes(Node definition, Block block, int position) =>
        definition.Block == block ? _positions[definition.Id] < position : definition.Block!.Dominates(block);

    // A store may be put off, but never past a call that could see it or past another store to its cells.
    private void CheckEffects(Block block)
    {
        _block = block;
        List<Node> earlier = [];
        foreach (Node effect in block.Statements.FindAll(node => node.Op is Op.Store or Op.CallHelper or Op.CallGuest))
        {
            Require(
                earlier.TrueForAll(other => !HasOvertaken(other, effect) || Commute(other, effect)),
                "it has changed places with another effect",
                effect);
            Require(
                effect is not Access { Check: { } check } || _positions[check.Id] is null
                    || Precedes(check, block, _positions[effect.Id]!.Value),
                "it comes before its check",
                effect);
            earlier.Add(effect);
        }

        earlier.ForEach(effect => effect.Sequence = ((long)block.Index << 32) + _positions[effect.Id]!.Value);

        static bool HasOvertaken(Node a, Node b) => a.Sequence >> 32 == b.Sequence >> 32 && a.Sequence > b.Sequence;

        static bool Commute(Node a, Node b) => (a, b) switch
        {
            (Access x, Access y) => x.A != y.A || x.Displacement != y.Displacement,
            (Access, _) or (_, Access) => !a.IsBarrier && !b.IsBarrier,
            _ => false,
        };
    }

    private void Require(bool holds, string complaint, Node? node = null)
    {
        if (!holds)
        {
            string subject = node is null ? "" : $", {node.Op} of {node.Site}";
            throw new InvalidGraphException(
                $"after '{_pass}', in region {_graph.Entry.Address}, block b{_block.Index}{subject}: {complaint}");
        }
    }
}

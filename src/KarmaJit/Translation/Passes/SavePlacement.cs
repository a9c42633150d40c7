using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Passes;

/// <summary>
/// Decides when variables are written to the machine's state, and takes out of each snapshot what the state holds by
/// then. Left to the exits, every value would stay alive, and be written out again in each. So a value that many exits
/// share is written once, ahead of them, and a phi that only exits need lives in the state.
/// <code>check a else {r1 = v}; check b else {r1 = v}; call {r1 = v}   →   r1 = v; check a; check b; call</code>
/// Which values are written early only affects speed: a snapshot keeps whatever is not known to be in the state.
/// </summary>
internal sealed class SavePlacement
{
    // A value that so many exits would write is written ahead of them.
    private const int MinSharers = 3;

    // A loop that carries no more than this can spare a register for what only its exits need, and saves a store.
    private const int MaxPhisInRegisters = 6;

    private readonly Graph _graph;
    private readonly bool _writesEarly;

    // For each value, the exits that hold it; whether it is computed in any case; whether it is a phi in the state.
    private readonly int[] _sharers;
    private readonly bool[] _isComputed;
    private readonly bool[] _livesInState;
    private readonly HashSet<Loop> _loopsWithCalls = [];

    // What the state holds at the start and the end of each block. Null where that is not known.
    private readonly Node?[][] _atStart;
    private readonly Node?[]?[] _atEnd;
    private readonly List<Node> _pending = [];
    private bool _hasWritten;

    private SavePlacement(Graph graph, bool writesEarly)
    {
        _graph = graph;
        _writesEarly = writesEarly;
        _sharers = new int[graph.NodeCount];
        _isComputed = new bool[graph.NodeCount];
        _livesInState = new bool[graph.NodeCount];
        _atStart = new Node?[graph.Blocks.Count][];
        _atEnd = new Node?[graph.Blocks.Count][];
    }

    public static bool Run(Graph graph) => new SavePlacement(graph, writesEarly: true).Place();

    /// <summary>If saves are not placed yet, leaves them all to the exits.</summary>
    public static bool RunIfNeeded(Graph graph) =>
        !graph.SavesArePlaced && new SavePlacement(graph, writesEarly: false).Place();

    private static bool StandsFor(Node value, int variable) => value.Op is Op.Phi or Op.Read && value.Value == variable;

    private bool Place()
    {
        if (_writesEarly)
        {
            FindLoopsWithCalls();
            Survey();
        }

        // The first round assumes the best of every loop, and later ones give up what its back edges refute.
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (Block block in _graph.Blocks)
            {
                if (Meet(block))
                {
                    var state = new SavedState(_graph, block, _atStart[block.Index], rewrites: false);
                    Follow(block, state);
                    _atEnd[block.Index] = state.Held;
                    changed = true;
                }
            }
        }

        _graph.Blocks.ForEach(Rewrite);
        _graph.SavesArePlaced = true;
        return _hasWritten;
    }

    private void FindLoopsWithCalls()
    {
        foreach (Block block in _graph.Blocks)
        {
            bool calls = block.Loop is not null && block.Statements.Exists(statement => statement.Op == Op.CallGuest);
            for (Loop? loop = block.Loop; calls && loop is not null; loop = loop.Parent)
            {
                _loopsWithCalls.Add(loop);
            }
        }
    }

    private void Survey()
    {
        foreach (Block block in _graph.Blocks)
        {
            Snapshot? previous = null;
            foreach (Node statement in block.Statements)
            {
                if (statement.Op is not (Op.Read or Op.Load))
                {
                    Compute(statement);
                }

                if (statement is Guard { IsStack: true, A.IsConst: false })
                {
                    statement.A.IsStackBase = true;
                }

                if (statement is Guard guard && !ReferenceEquals(guard.Exit, previous))
                {
                    Note(previous = guard.Exit);
                }
            }

            Compute(block.Operand);
            if (block.Terminator == Terminator.Exit)
            {
                Note(block.EndState!);
            }
        }

        for (int i = 0; i < _pending.Count; i++)
        {
            foreach (Node input in _pending[i].Inputs)
            {
                Keep(input, _isComputed[_pending[i].Id] ? -1 : (int)_pending[i].Value);
            }
        }
    }

    private void Note(Snapshot snapshot)
    {
        Compute(snapshot.Pc);
        Array.ForEach(snapshot.Stores, Compute);
        for (int variable = 0; variable < snapshot.Values.Length; variable++)
        {
            if (snapshot.Values[variable] is { } value)
            {
                _sharers[value.Id]++;
                Keep(value, variable);
            }
        }
    }

    private void Keep(Node value, int variable)
    {
        if (variable < 0 || !StandsFor(value, variable) || (value.Op == Op.Phi && HasSpareRegisters(value.Block!)))
        {
            Compute(value);
        }
        else if (!_livesInState[value.Id] && !_isComputed[value.Id])
        {
            _livesInState[value.Id] = true;
            _pending.Add(value);
        }
    }

    private void Compute(Node? value)
    {
        if (value is { Id: var id } && id < _isComputed.Length && !_isComputed[id])
        {
            (_isComputed[id], _livesInState[id]) = (true, false);
            _pending.Add(value);
        }
    }

    private bool HasSpareRegisters(Block block) => block.Phis.Count <= MaxPhisInRegisters && IsInTightLoop(block);

    /// <summary>Whether a block is in a loop that can keep its variables in registers throughout.</summary>
    private bool IsInTightLoop(Block block) => block.Loop is { } loop && !_loopsWithCalls.Contains(loop);

    /// <summary>Works out what the state holds at a block's start, and returns whether that is news.</summary>
    private bool Meet(Block block)
    {
        Node?[]? held = null;
        foreach (Block from in block.Predecessors)
        {
            if (_atEnd[from.Index] is { } arriving)
            {
                held ??= [.. arriving];
                for (int variable = 0; variable < held.Length; variable++)
                {
                    held[variable] = held[variable] == arriving[variable] ? held[variable] : null;
                }
            }
        }

        held ??= new Node?[_graph.Variables.Length];
        foreach (Node phi in block.Phis)
        {
            if (phi.Value >= 0 && ArrivesInState(phi))
            {
                held[phi.Value] = phi;
            }
        }

        // Knowledge only shrinks from round to round, so the rounds end.
        Node?[]? before = _atStart[block.Index];
        bool isNews = before is null;
        for (int variable = 0; before is not null && variable < held.Length; variable++)
        {
            held[variable] = held[variable] == before[variable] ? held[variable] : null;
            isNews |= held[variable] != before[variable];
        }

        _atStart[block.Index] = held;
        return isNews;
    }

    private bool ArrivesInState(Node phi)
    {
        for (int edge = 0; edge < phi.Inputs.Length; edge++)
        {
            if (_atEnd[phi.Block!.Predecessors[edge].Index] is { } held && held[phi.Value] != phi.Inputs[edge])
            {
                return false;
            }
        }

        return true;
    }

    private void Rewrite(Block block)
    {
        var state = new SavedState(_graph, block, _atStart[block.Index], rewrites: true);
        Follow(block, state);
        _hasWritten |= state.Statements.Count > block.Statements.Count;
        block.Statements = state.Statements;
    }

    /// <summary>Takes the state from a block's start to its end, and writes to it on the way.</summary>
    private void Follow(Block block, SavedState state)
    {
        // Neighbouring guards that share a snapshot share what is left of it too.
        Snapshot? whole = null;
        Snapshot? trimmed = null;
        foreach (Node statement in block.Statements)
        {
            if (statement is Guard guard)
            {
                if (!ReferenceEquals(guard.Exit, whole))
                {
                    whole = guard.Exit;
                    WriteShared(block, whole, state);
                    trimmed = state.Trim(whole);
                }

                guard.Exit = trimmed!;
            }

            state.Pass(statement);
        }

        if (block.Terminator == Terminator.Exit)
        {
            block.EndState = state.Trim(block.EndState!);
        }
        else if (block.Successors is [var next] && _writesEarly)
        {
            WritePhis(block, next, state);
            WriteInvariants(block, next, state);
        }
    }

    private void WriteShared(Block block, Snapshot exit, SavedState state)
    {
        if (!_writesEarly || IsInTightLoop(block))
        {
            return;
        }

        for (int variable = 0; variable < exit.Values.Length; variable++)
        {
            if (exit.Values[variable] is { } value && _sharers[value.Id] >= MinSharers)
            {
                state.Write(variable, value);
            }
        }
    }

    private void WritePhis(Block block, Block next, SavedState state)
    {
        int edge = next.Predecessors.IndexOf(block);
        foreach (Node phi in next.Phis)
        {
            if (_livesInState[phi.Id])
            {
                state.Write((int)phi.Value, phi.Inputs[edge]);
            }
        }
    }

    // What a tight loop leaves alone would take up a register all through it.
    private void WriteInvariants(Block block, Block next, SavedState state)
    {
        bool entersTightLoop = next.IsLoopHeader && IsInTightLoop(next) && !IsInTightLoop(block);
        if (!entersTightLoop || block.EndState is not { } before
            || next.Predecessors.FindLast(next.Loop!.Contains)!.EndState is not { } again)
        {
            return;
        }

        for (int variable = 0; variable < before.Values.Length; variable++)
        {
            if (before.Values[variable] is { } value && value == again.Values[variable] && _sharers[value.Id] > 0)
            {
                state.Write(variable, value);
            }
        }
    }
}

using System.Reflection.Emit;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Writes the exits. Most of them save much the same locals, so they share their tails; written out in full they would
/// be most of the IL, and most of RyuJIT's time.
/// </summary>
internal sealed class ExitEmitter
{
    // The key of a save whose value is computed on the spot.
    private const int Unshared = 0;

    private readonly IlMethod _il;
    private readonly TreeEmitter _trees;
    private readonly TransferEmitter _transfers;

    // For each guard's exit, the tails from the method's end back to its own first shared save.
    private readonly Dictionary<ExitTrees, List<Tail>> _paths = [];

    public ExitEmitter(IlMethod il, TreeEmitter trees, TransferEmitter transfers, List<ExitTrees> exitsOfGuards)
    {
        (_il, _trees, _transfers) = (il, trees, transfers);
        var popularity = new Dictionary<int, int> { [Unshared] = 0 };
        foreach (ExitTrees exit in exitsOfGuards)
        {
            foreach (Save save in exit.Saves)
            {
                int key = KeyOf(save);
                popularity[key] = key == Unshared ? 0 : popularity.TryGetValue(key, out int count) ? count + 1 : 1;
            }
        }

        // The most common saves come last, where the most exits can share them.
        Comparison<Save> commonFirst = (a, b) =>
            popularity[KeyOf(b)] - popularity[KeyOf(a)] is not 0 and int order ? order : a.Offset - b.Offset;
        var ends = new Tail();
        foreach (ExitTrees exit in exitsOfGuards)
        {
            exit.Saves.Sort(commonFirst);
            int end = transfers.LabelOf(exit.Snapshot);
            List<Tail> path = _paths[exit] = [ends.Before(end)];
            path[0].Label = end;
            for (int i = 0; i < exit.Saves.Count && KeyOf(exit.Saves[i]) != Unshared; i++)
            {
                path.Add(path[^1].Before(KeyOf(exit.Saves[i])));
            }
        }
    }

    /// <summary>
    /// Writes the exit that ends a block. It may well be hot, so it goes through no other exit's code.
    /// </summary>
    public void EmitWhole(ExitTrees exit)
    {
        SetPc(exit);
        exit.Saves.ForEach(_trees.Save);
        _il.Branch(OpCodes.Br, _transfers.LabelOf(exit.Snapshot));
    }

    /// <summary>Writes a guard's exit, as far as the first tail that has been written before.</summary>
    public void EmitSharing(ExitTrees exit)
    {
        SetPc(exit);
        if (exit.SavesLabel is { } written)
        {
            _il.Branch(OpCodes.Br, written);
            return;
        }

        if (exit.Guards > 1)
        {
            _il.MarkLabel((exit.SavesLabel = _il.NewLabel()).Value);
        }

        List<Tail> path = _paths[exit];
        int next = exit.Saves.Count;
        for (; next >= path.Count || path[next].Label is null; next--)
        {
            if (next < path.Count && path[next].IsJoin)
            {
                _il.MarkLabel((path[next].Label = _il.NewLabel()).Value);
            }

            _trees.Save(exit.Saves[next - 1]);
        }

        _il.Branch(OpCodes.Br, path[next].Label!.Value);
    }

    // A key is a number, and not a struct, so that the dictionary's code is precompiled.
    private static int Key(int source, bool isConstant, int offset) =>
        (source << 10) | (isConstant ? 0x200 : 0x100) | (byte)offset;

    /// <summary>Equal for saves whose IL is equal.</summary>
    private static int KeyOf(Save save) => save.Value switch
    {
        { IsInlined: false } value => Key(value.Local, isConstant: false, save.Offset),
        { Node: { IsConst: true } constant } => Key(constant.Id, isConstant: true, save.Offset),
        _ => Unshared,
    };

    private void SetPc(ExitTrees exit)
    {
        foreach (Tree store in exit.Stores)
        {
            _trees.Evaluate(store);
        }

        _transfers.SetPc(exit.Snapshot, exit.Pc);
    }

    /// <summary>A run of saves that ends the method, as a node of the tree of all such runs.</summary>
    private sealed class Tail
    {
        private readonly List<Tail> _longer = [];
        private int _key;
        private int _users;

        /// <summary>Null until it has been written.</summary>
        public int? Label { get; set; }

        /// <summary>Whether some exit enters here, and not by the same longer tail as all the others.</summary>
        public bool IsJoin => _users > 1 && (_longer is not [var only] || only._users != _users);

        public Tail Before(int key)
        {
            Tail? tail = _longer.Find(other => other._key == key);
            if (tail is null)
            {
                _longer.Add(tail = new Tail { _key = key });
            }

            tail._users++;
            return tail;
        }
    }
}

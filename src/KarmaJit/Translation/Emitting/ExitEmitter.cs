using System.Reflection.Emit;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Writes the exits, after the rest of the method. Most of them save much the same locals, so they share their tails;
/// written out in full they would be most of the IL, and most of RyuJIT's time.
/// </summary>
internal sealed class ExitEmitter(IlMethod il, TreeEmitter trees, TransferEmitter transfers)
{
    private readonly List<Stub> _stubs = [];

    public int LabelOf(ExitTrees exit, uint site)
    {
        if (exit.Label is null)
        {
            _stubs.Add(new Stub(exit, site));
        }

        return exit.Label ??= il.NewLabel();
    }

    /// <summary>Writes the exit that ends a block. It may well be hot, so it goes through no other exit's code.</summary>
    public void EmitHere(ExitTrees exit)
    {
        SetPc(exit);
        exit.Saves.ForEach(trees.Save);
        il.Branch(OpCodes.Br, transfers.LabelOf(exit.Snapshot));
    }

    public void EmitAll()
    {
        var popularity = new Dictionary<int, int> { [0] = 0 };
        foreach (Stub stub in _stubs)
        {
            foreach (Save save in stub.Exit.Saves)
            {
                int key = KeyOf(save);
                popularity[key] = key == 0 ? 0 : popularity.TryGetValue(key, out int count) ? count + 1 : 1;
            }
        }

        var roots = new Tail(-1);
        var paths = new List<List<Tail>>();
        foreach (Stub stub in _stubs)
        {
            // The most common saves come last, where the most exits can share them.
            List<Save> saves = stub.Exit.Saves;
            saves.Sort((a, b) =>
                popularity[KeyOf(b)] - popularity[KeyOf(a)] is not 0 and int order ? order : a.Offset - b.Offset);
            int end = transfers.LabelOf(stub.Exit.Snapshot);
            List<Tail> path = [roots.Before(end)];
            (path[0].Label, path[0].IsEmitted) = (end, true);
            foreach (Save save in saves.FindAll(save => KeyOf(save) != 0))
            {
                path.Add(path[^1].Before(KeyOf(save)));
            }

            paths.Add(path);
        }

        for (int i = 0; i < _stubs.Count; i++)
        {
            Emit(_stubs[i], paths[i]);
        }
    }

    /// <summary>Equal for saves whose IL is equal; 0 for one that is computed on the spot.</summary>
    private static int KeyOf(Save save) => save.Value switch
    {
        { IsInlined: false } value => (value.Local << 10) | 0x100 | (byte)save.Offset,
        { Node: { IsConst: true } constant } => (constant.Id << 10) | 0x200 | (byte)save.Offset,
        _ => 0,
    };

    private void SetPc(ExitTrees exit)
    {
        Array.ForEach(exit.Stores, trees.Evaluate);
        trees.Push(exit.Pc);
        il.StoreLocal(transfers.Pc);
    }

    private void Emit(Stub stub, List<Tail> path)
    {
        ExitTrees exit = stub.Exit;
        il.MarkLabel(exit.Label!.Value);
        il.MarkSite(stub.Site);
        SetPc(exit);
        int next = exit.Saves.Count;
        for (; next >= path.Count || !path[next].IsEmitted; next--)
        {
            if (next < path.Count && path[next].IsJoin)
            {
                il.MarkLabel(path[next].Label = il.NewLabel());
                path[next].IsEmitted = true;
            }

            trees.Save(exit.Saves[next - 1]);
        }

        il.Branch(OpCodes.Br, path[next].Label);
    }

    private sealed record Stub(ExitTrees Exit, uint Site);

    /// <summary>A run of saves that ends the method, as a node of the tree of all such runs.</summary>
    private sealed class Tail(int label)
    {
        private readonly List<Tail> _longer = [];
        private int _key;
        private int _users;

        public int Label { get; set; } = label;

        public bool IsEmitted { get; set; }

        /// <summary>Whether some exit enters here, and not by the same longer tail as all the others.</summary>
        public bool IsJoin => _users > 1 && (_longer is not [var only] || only._users != _users);

        public Tail Before(int key)
        {
            Tail? tail = _longer.Find(other => other._key == key);
            if (tail is null)
            {
                _longer.Add(tail = new Tail(-1) { _key = key });
            }

            tail._users++;
            return tail;
        }
    }
}

using System.Reflection.Emit;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Writes the exits, after the rest of the method. Most of them save much the same locals, so they share their tails;
/// written out in full they would be most of the IL, and most of RyuJIT's time.
/// </summary>
internal sealed class ExitEmitter(IlMethod il, TreeEmitter trees)
{
    private readonly List<Stub> _stubs = [];

    /// <summary>The local that holds the region's result on the way out.</summary>
    public int Result { get; } = il.AddLocal(IrType.I64);

    /// <summary>The label that returns <see cref="Result"/>.</summary>
    public int Return { get; } = il.NewLabel();

    public int LabelOf(Departure departure, uint site)
    {
        _stubs.Add(new Stub(il.NewLabel(), departure, site));
        return _stubs[^1].Label;
    }

    public void EmitAll()
    {
        var popularity = new Dictionary<int, int>();
        foreach (Stub stub in _stubs)
        {
            stub.Departure.Saves.ForEach(save => popularity[KeyOf(save)] = popularity.TryGetValue(KeyOf(save), out int count) ? count + 1 : 1);
        }

        popularity[0] = 0;
        var root = new Tail(Return);
        var paths = new List<List<Tail>>();
        foreach (Stub stub in _stubs)
        {
            // The most common saves come last, where the most exits can share them.
            List<Save> saves = stub.Departure.Saves;
            saves.Sort((a, b) => popularity[KeyOf(a)] - popularity[KeyOf(b)] is not 0 and int order ? -order : a.Offset - b.Offset);
            List<Tail> path = [root];
            foreach (Save save in saves.FindAll(save => KeyOf(save) != 0))
            {
                path.Add(path[^1].Before(KeyOf(save)));
            }

            paths.Add(path);
        }

        root.IsEmitted = true;
        for (int i = 0; i < _stubs.Count; i++)
        {
            Emit(_stubs[i], paths[i]);
        }

        il.MarkLabel(Return);
        il.LoadLocal(Result);
        il.Emit(OpCodes.Ret);
    }

    /// <summary>Equal for saves whose IL is equal; 0 for one that is computed on the spot.</summary>
    private static int KeyOf(Save save) => save.Value switch
    {
        { IsInlined: false } value => (value.Local << 10) | 0x100 | (byte)save.Offset,
        { Node: { IsConst: true } constant } => (constant.Id << 10) | 0x200 | (byte)save.Offset,
        _ => 0,
    };

    private void Emit(Stub stub, List<Tail> path)
    {
        Departure departure = stub.Departure;
        il.MarkLabel(stub.Label);
        il.MarkSite(stub.Site);
        Array.ForEach(departure.Stores, trees.Evaluate);
        if (departure.Pc.Node.IsConst)
        {
            il.Load(IrType.I64, (uint)departure.Pc.Node.Value | departure.Flags);
        }
        else
        {
            trees.Push(departure.Pc);
            il.Emit(OpCodes.Conv_U8);
            il.Load(IrType.I64, departure.Flags);
            il.Emit(OpCodes.Or);
        }

        il.StoreLocal(Result);
        int next = departure.Saves.Count;
        for (; next >= path.Count || !path[next].IsEmitted; next--)
        {
            if (next < path.Count && path[next].IsJoin)
            {
                il.MarkLabel(path[next].Label = il.NewLabel());
                path[next].IsEmitted = true;
            }

            trees.Save(departure.Saves[next - 1]);
        }

        il.Branch(OpCodes.Br, path[next].Label);
    }

    private sealed record Stub(int Label, Departure Departure, uint Site);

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

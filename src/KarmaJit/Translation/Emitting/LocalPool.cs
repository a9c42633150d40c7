namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Lends locals to values that live within one block. RyuJIT's time grows with a method's locals, and past a thousand
/// it keeps the rest in memory.
/// </summary>
/// <param name="method">The method.</param>
/// <param name="isThrifty">Whether short IL matters more than good registers.</param>
internal sealed class LocalPool(IlMethod method, bool isThrifty)
{
    // A small method reuses none, since RyuJIT weighs each local as a whole when it hands out registers.
    private const int MinLocals = 48;

    private readonly List<Tree> _borrowers = [];
    private readonly List<Tree> _finished = [];
    private int _made;

    public void Lend(Tree value)
    {
        bool reuses = isThrifty || _made >= MinLocals;
        int free = reuses ? _finished.FindIndex(done => done.Node.Type == value.Node.Type) : -1;
        if (free < 0)
        {
            value.Local = method.AddLocal(value.Node.Type);
            _made++;
        }
        else
        {
            value.Local = _finished[free].Local;
            _finished.RemoveAt(free);
        }

        _borrowers.Add(value);
    }

    /// <summary>Takes back the locals that nothing reads from a position on.</summary>
    public void ReleaseBefore(int position)
    {
        for (int i = _borrowers.Count - 1; i >= 0; i--)
        {
            if (_borrowers[i].LastUse < position)
            {
                // The first locals have the shortest instructions.
                int later = isThrifty ? _finished.FindIndex(done => done.Local > _borrowers[i].Local) : -1;
                _finished.Insert(later < 0 ? _finished.Count : later, _borrowers[i]);
                _borrowers.RemoveAt(i);
            }
        }
    }
}

namespace KarmaJit.Machines.Karma.Lifting.Conventions;

/// <summary>
/// What is known at one place in a function: its registers, and the few cells that hold a base or a return address.
/// A program has a state for each block and most are alike, so they share their lists of what is known.
/// </summary>
internal sealed class State
{
    // Calls nest no deeper than this among one function's arguments, and the oldest cells matter most.
    private const int MaxCells = 32;

    private static readonly Origin[] AtEntry = MakeEntryOrigins();

    private Binding? _registers;
    private Cell? _cells;

    /// <summary>Whether the block that starts with it waits to be followed.</summary>
    public bool IsPending { get; set; }

    public Value this[int register]
    {
        get
        {
            Binding? binding = _registers;
            while (binding is not null && binding.Register != register)
            {
                binding = binding.Next;
            }

            return binding?.Content ?? default;
        }

        set
        {
            _registers = Without(_registers, register);
            _registers = value.IsKnown ? new Binding(register, value, _registers) : _registers;
        }
    }

    public static Origin EntryValueOf(int register) => AtEntry[register];

    public State Clone() => new() { _registers = _registers, _cells = _cells };

    public State OnlyBases(BaseRegisters bases)
    {
        var state = new State { _registers = _registers };
        for (Binding? binding = _registers; binding is not null; binding = binding.Next)
        {
            if (bases.StackOf(binding.Register) is null)
            {
                state[binding.Register] = default;
            }
        }

        return state;
    }

    public bool HasRegistersOf(State other)
    {
        for (int register = 0; register < BaseRegisters.Count; register++)
        {
            Value theirs = other[register];
            if (!this[register].Is(theirs) && (MeansAnything(this[register]) || MeansAnything(theirs)))
            {
                return false;
            }
        }

        return true;

        static bool MeansAnything(Value value) => value.Solved.Origin is { Kind: not OriginKind.Fresh };
    }

    /// <summary>What the function has stored in a cell, if that was worth noting.</summary>
    public Value Stored(Value address)
    {
        Cell? cell = _cells;
        while (cell is not null && !cell.Address.Is(address))
        {
            cell = cell.Next;
        }

        return cell?.Content.Solved ?? default;
    }

    /// <summary>What a cell holds. One that is reached through a stack is taken to be as it was at the entry.</summary>
    public Value Load(Value address, BaseRegisters bases)
    {
        Value stored = Stored(address);
        if (stored.IsKnown || address.Solved.Origin is not { Kind: OriginKind.Register or OriginKind.Cell } origin
            || bases.StackOf(origin.Register) is null || origin.Place.Origin?.Kind == OriginKind.Cell)
        {
            return stored;
        }

        return new Value(new Origin(OriginKind.Cell, origin.Register) { Place = address.Solved }, 0);
    }

    public void Store(Value address, Value content)
    {
        _cells = Without(_cells, address);
        if (address.IsKnown && content.IsKnown && (_cells?.Count ?? 0) < MaxCells)
        {
            _cells = new Cell(address, content, _cells);
        }
    }

    public void KeepConstants(Predicate<uint> isWanted)
    {
        for (Binding? binding = _registers; binding is not null; binding = binding.Next)
        {
            if (binding.Content.IsConstant && !isWanted((uint)binding.Content.Offset))
            {
                this[binding.Register] = default;
            }
        }

        for (Cell? cell = _cells; cell is not null; cell = cell.Next)
        {
            if (cell.Content.IsConstant && !isWanted((uint)cell.Content.Offset))
            {
                _cells = Without(_cells, cell.Address);
            }
        }
    }

    /// <summary>Whether some register or cell holds a constant in a range.</summary>
    public bool Holds(uint from, uint to)
    {
        for (Cell? cell = _cells; cell is not null; cell = cell.Next)
        {
            if (IsWanted(cell.Content))
            {
                return true;
            }
        }

        for (Binding? binding = _registers; binding is not null; binding = binding.Next)
        {
            if (IsWanted(binding.Content))
            {
                return true;
            }
        }

        return false;

        bool IsWanted(Value value) => value.IsConstant && (uint)value.Offset - from <= to - from;
    }

    /// <summary>What a value of a callee's is here, if the callee is entered in this state.</summary>
    public Value Evaluate(Value value, BaseRegisters bases)
    {
        value = value.Solved;
        return value.Origin?.Kind switch
        {
            OriginKind.Zero => value,
            OriginKind.Register => this[value.Origin.Register].Solved + value.Offset,
            OriginKind.Cell => Load(Evaluate(value.Origin.Place, bases), bases) + value.Offset,
            _ => default,
        };
    }

    /// <summary>Keeps only what another path knows too, and returns whether that changed anything.</summary>
    public bool Meet(State other)
    {
        bool changed = false;
        for (Binding? binding = _registers == other._registers ? null : _registers; binding is not null;
            binding = binding.Next)
        {
            Value mine = binding.Content.Solved;
            Value theirs = other[binding.Register].Solved;
            if (!mine.Is(theirs))
            {
                changed = true;
                if (!TrySolve(theirs, mine) && !TrySolve(mine, theirs))
                {
                    this[binding.Register] = default;
                }
            }
        }

        for (Cell? cell = _cells == other._cells ? null : _cells; cell is not null; cell = cell.Next)
        {
            if (!cell.Content.Is(other.Stored(cell.Address)))
            {
                _cells = Without(_cells, cell.Address);
                changed = true;
            }
        }

        return changed;
    }

    // Compilers keep a stack's height the same on all paths, which tells what a call on one of them did to it.
    public static bool TrySolve(Value unknown, Value known)
    {
        if (unknown.Origin is not { IsSolvable: true } origin || !known.IsKnown || known.Origin == origin)
        {
            return false;
        }

        origin.Solution = known + -unknown.Offset;
        return true;
    }

    private static Binding? Without(Binding? bindings, int register)
    {
        if (bindings is null || bindings.Register == register)
        {
            return bindings?.Next;
        }

        Binding? rest = Without(bindings.Next, register);
        return rest == bindings.Next ? bindings : new Binding(bindings.Register, bindings.Content, rest);
    }

    private static Cell? Without(Cell? cells, Value address)
    {
        if (cells is null || cells.Address.Is(address))
        {
            return cells?.Next;
        }

        Cell? rest = Without(cells.Next, address);
        return rest == cells.Next ? cells : new Cell(cells.Address, cells.Content, rest);
    }

    private static Origin[] MakeEntryOrigins()
    {
        var origins = new Origin[BaseRegisters.Count];
        for (int register = 0; register < origins.Length; register++)
        {
            origins[register] = new Origin(OriginKind.Register, register);
        }

        return origins;
    }

    private sealed class Binding(int register, Value content, Binding? next)
    {
        public int Register => register;

        public Value Content => content;

        public Binding? Next => next;
    }

    private sealed class Cell(Value address, Value content, Cell? next)
    {
        public Value Address => address;

        public Value Content => content;

        public Cell? Next => next;

        public int Count { get; } = 1 + (next?.Count ?? 0);
    }
}

namespace KarmaJit.Machines.Karma.Lifting.Conventions;

/// <summary>A jump that may be a call, with the state in which it enters its target.</summary>
/// <param name="Caller">The function that makes it.</param>
/// <param name="Address">The jump's own.</param>
/// <param name="Target">Where it goes, if that is a constant.</param>
/// <param name="State">With any return address already pushed.</param>
internal sealed record Call(Function Caller, uint Address, uint Target, State State);

/// <summary>What has been found out about the code that an address reaches before it returns.</summary>
internal sealed class Function(uint entry)
{
    private const int Differs = int.MinValue;

    // How far each frame pointer lies from its stack pointer at the entry.
    private readonly int[] _leads = new int[BaseRegisters.Count];

    // For each of its own calls, where that stands in the list of the callee.
    private readonly Dictionary<int, int> _placesAmongCallers = [];

    public uint Entry => entry;

    /// <summary>The call that led to it, which tells its return address from other values.</summary>
    public Call? FirstCall { get; init; }

    /// <summary>Whether nothing speaks for its being a function but a number in the data.</summary>
    public bool IsDoubtful { get; init; }

    /// <summary>Whether some call has been seen to go to it, or may.</summary>
    public bool IsCalled { get; set; }

    public bool IsCalledDirectly { get; set; }

    /// <summary>Whether a computed call may go to it.</summary>
    public bool IsCallable { get; set; }

    /// <summary>The state at the start of each block.</summary>
    public Dictionary<int, State> States { get; } = [];

    /// <summary>The latest state at each jump that waits to hear how this function returns.</summary>
    public List<Call> Callers { get; } = [];

    /// <summary>What all its returns have in common; null while none is known.</summary>
    public State? Exit { get; set; }

    public Value ReturnAddress { get; set; }

    /// <summary>The registers through whose values at the entry it reaches memory, a bit for each.</summary>
    public int AddressedThrough { get; set; }

    /// <summary>One origin for each stack pointer at each instruction, however often that is looked at.</summary>
    public Dictionary<int, Origin> FreshOrigins { get; } = [];

    public void NoteCaller(Call call)
    {
        if (call.Caller._placesAmongCallers.TryGetValue((int)call.Address, out int place) && place < Callers.Count
            && Callers[place].Caller == call.Caller && Callers[place].Address == call.Address)
        {
            Callers[place] = call;
        }
        else
        {
            call.Caller._placesAmongCallers[(int)call.Address] = Callers.Count;
            Callers.Add(call);
        }
    }

    public bool HasCallers { get; private set; }

    public int? LeadOf(int register) => !HasCallers || _leads[register] == Differs ? null : _leads[register];

    public bool HasEffectOf(Function other) =>
        ReturnAddress.Is(other.ReturnAddress) && Exit!.HasRegistersOf(other.Exit!);

    public void NoteEnteredAs(Function other)
    {
        for (int register = 0; register < _leads.Length; register++)
        {
            NoteLead(register, other._leads[register]);
        }

        HasCallers = true;
    }

    public void NoteEntered(State state, BaseRegisters bases)
    {
        for (int register = 0; register < _leads.Length; register++)
        {
            if (bases.StackOf(register) is null)
            {
                continue;
            }

            Value frame = state[register].Solved;
            Value top = state[bases.PointerOf(register)].Solved;
            int lead = frame.Offset - top.Offset;
            NoteLead(register, frame.Is(top + lead) ? lead : Differs);
        }

        HasCallers = true;
    }

    private void NoteLead(int register, int lead) =>
        _leads[register] = !HasCallers || _leads[register] == lead ? lead : Differs;
}

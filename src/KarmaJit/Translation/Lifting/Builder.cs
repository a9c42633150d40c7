using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

/// <summary>
/// What a front end describes one instruction with. It describes only the common case: whatever is rare, every fault
/// included, it rules out with <see cref="Require"/>, and the interpreter then executes the instruction from its start.
/// </summary>
internal sealed class Builder(Graph graph, CodeView code)
{
    private readonly List<Access> _stores = [];
    private Node?[]? _before;
    private bool _changed;
    private bool _hasCalled;

    public Graph Graph { get; } = graph;

    /// <summary>Memory, for deciding how to lift. Whatever a decision rests on must also be fetched.</summary>
    public CodeView Code { get; } = code;

    /// <summary>The cells that have been built in.</summary>
    public HashSet<int> Baked { get; } = [];

    /// <summary>Whether the region holds places to which the current block may return.</summary>
    public bool ReturnsWithin { get; set; }

    // The rest of the properties are for RegionLifter.
    public Block Block { get; set; } = graph.Entry;

    public Node[] Values { get; set; } = [];

    /// <summary>Where the instruction goes, if not simply on.</summary>
    public Node? Target { get; private set; }

    /// <summary>When it goes to <see cref="Target"/>; null for always.</summary>
    public Node? Condition { get; private set; }

    /// <summary>Whether the instruction was left to the interpreter.</summary>
    public bool IsDeclined { get; private set; }

    /// <summary>The method that <see cref="CallOut"/> left the instruction to.</summary>
    public Helper? Service { get; private set; }

    public bool EndsRun { get; private set; }

    public Node this[int variable]
    {
        get => Values[variable];
        set
        {
            // Exits share the array as it was, so the first change makes a copy.
            Values = _changed ? Values : [.. Values];
            _changed = true;
            Values[variable] = value;
        }
    }

    public Node Const(long value) => Graph.Const(value);

    /// <summary>
    /// A cell of the instruction. It is a constant unless the guest patches it; then it is loaded, and only the bits in
    /// <paramref name="operandBits"/> may differ from what <see cref="Code"/> shows.
    /// </summary>
    public Node Fetch(uint address, uint operandBits = 0)
    {
        Node seen = Const(Code[address]);
        if (Code.CanBake(address))
        {
            Baked.Add((int)address);
            return seen;
        }

        IrType width = Graph.Layout.CellShift == 0 ? IrType.U8 : IrType.I32;
        Node cell = Load(width, Const(address), new Interval(address, address));
        Require((cell & ~operandBits).With(Op.Equal, seen & ~operandBits));
        return operandBits == 0 ? seen : cell;
    }

    /// <summary>Leaves the instruction to the interpreter unless a condition holds.</summary>
    public void Require(Node condition)
    {
        if (!condition.Is(1))
        {
            Block.Append(new Guard(Graph, Op.Guard, condition, Retry()));
        }
    }

    /// <summary>
    /// The same for a condition that no translation could do without, so its failing counts against none.
    /// </summary>
    public void Expect(Node condition) =>
        Block.Append(new Guard(Graph, Op.Guard, condition, Retry() with { Flags = RegionExit.Interpret }));

    /// <summary>Leaves the instruction to the interpreter, always.</summary>
    public void Decline() => IsDeclined = true;

    /// <summary>
    /// Loads from memory, if all the cells lie in an area. It does not see this instruction's own stores.
    /// </summary>
    public Node Load(IrType width, Node address, Interval area, bool isStack = false)
    {
        Access load = Checked(width, area, isStack, address);
        load.Range = width == IrType.U8 ? new Interval(0, byte.MaxValue) : load.Range;
        return Block.Append(load);
    }

    /// <summary>
    /// Stores to memory, if all the cells lie in an area. It takes effect when all the instruction's checks have
    /// passed.
    /// </summary>
    public void Store(IrType width, Node address, Node value, Interval area, bool isStack = false) =>
        _stores.Add(Checked(width, area, isStack, address, value));

    /// <summary>
    /// Calls the machine. A <see cref="Require"/> may follow only if the interpreter can safely repeat the call when it
    /// fails.
    /// </summary>
    public Node Call(Helper helper, params Node[] arguments)
    {
        _hasCalled = true;
        var call = new HelperCall(Graph, helper, arguments);
        call.Range = helper.Method.ReturnType == typeof(bool) ? Interval.Boolean : call.Range;
        return Block.Append(call);
    }

    /// <summary>
    /// Leaves the whole instruction to a method <c>bool (uint address)</c>, which may see and change anything. If it
    /// returns true the region goes on with the next instruction; if not, it has set <see cref="Machine.Pc"/>.
    /// </summary>
    public void CallOut(Helper service) => Service = service;

    /// <summary>Goes to an address after the instruction. Calls and returns are jumps too.</summary>
    public void Jump(Node target) => (Target, Condition) = (target, null);

    public void JumpIf(Node condition, Node target) => (Target, Condition) = (target, condition);

    /// <summary>Says that a helper has ended the run with this instruction.</summary>
    public void EndRun() => EndsRun = true;

    public void BeginInstruction(uint address)
    {
        Graph.Site = address;
        (_before, _changed, Target, Condition, IsDeclined, EndsRun) = (Values, false, null, null, false, false);
        _hasCalled = false;
        Service = null;
        _stores.Clear();
    }

    public void EndInstruction()
    {
        foreach (Access store in _stores)
        {
            Block.Append(store);
        }
    }

    /// <summary>
    /// The state from which the interpreter executes the current instruction. After a call it is right only for the
    /// guard's own reason, and so is not one that passes may use for theirs.
    /// </summary>
    public Snapshot Retry() =>
        new(Const(Graph.Site), _before!, RegionExit.Interpret | (_hasCalled ? 0 : RegionExit.Missed));

    private Access Checked(IrType width, Interval area, bool isStack, params Node[] inputs)
    {
        // A mask that only trims the very top of an address is left over from scaling it, and seldom changes anything.
        // Then the check can as well be of the address before it, and its neighbours have the same base.
        const long Trim = (1 << 28) - 1;
        if (inputs[0] is { Op: Op.And, B: { IsConst: true, Value: long mask } } trimmed && (mask & Trim) == Trim
            && !Graph.Assumptions.IsCautious)
        {
            inputs[0] = trimmed.A;
        }

        Guard check = Block.Append(new Guard(Graph, Op.Check, inputs[0], Retry()) { IsStack = isStack });
        var access = new Access(Graph, width, area, inputs) { Check = check };
        access.Confine(new Interval(0, Graph.Layout.Cells - 1));
        return access;
    }
}

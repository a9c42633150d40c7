using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

/// <summary>
/// What a front end describes one instruction with. It describes only the common case: whatever is rare, every fault
/// included, it rules out with <see cref="Require"/>, and the interpreter then executes the instruction from its start.
/// </summary>
internal sealed partial class Builder(Graph graph, CodeView code)
{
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
    public void Expect(Node condition)
    {
        if (!condition.Is(1))
        {
            Block.Append(new Guard(Graph, Op.Guard, condition, Retry() with { Flags = RegionExit.Interpret }));
        }
    }

    /// <summary>Leaves the instruction to the interpreter, always.</summary>
    public void Decline() => IsDeclined = true;

    /// <summary>
    /// Calls the machine. A <see cref="Require"/> may follow only if the interpreter can safely repeat the call when it
    /// fails.
    /// </summary>
    public Node Call(Helper helper, params Node[] arguments)
    {
        _hasCalled = true;
        if (helper.TouchesMemory)
        {
            ForgetMemory();
        }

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

    public void EndInstruction() => MakeStores();

    /// <summary>
    /// The state from which the interpreter executes the current instruction. After a call it is right only for the
    /// guard's own reason, and so is not one that passes may use for theirs.
    /// </summary>
    public Snapshot Retry() =>
        new(Const(Graph.Site), _before!, RegionExit.Interpret | (_hasCalled ? 0 : RegionExit.Missed));
}

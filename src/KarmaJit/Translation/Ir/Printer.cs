using System.Globalization;
using System.Text;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation.Ir;

/// <summary>
/// Writes a graph as text, for <c>karma disasm --ir</c> and for the tests of passes. Dead values are left out.
/// </summary>
internal sealed class Printer
{
    private readonly StringBuilder _text = new();
    private readonly Dictionary<Node, string> _names = [];
    private readonly Dictionary<Node, Block> _written = [];
    private readonly Graph _graph;
    private readonly Liveness _liveness;
    private readonly Func<uint, string> _address;
    private readonly bool _showStates;
    private readonly int[] _uses;
    private Block _block;

    private Printer(Graph graph, Func<uint, string> address, bool showStates)
    {
        (_graph, _address, _showStates, _block) = (graph, address, showStates, graph.Entry);
        _liveness = new Liveness(graph);
        _uses = new int[graph.NodeCount];
        _liveness.Nodes.ForEach(node => Array.ForEach(node.Inputs, input => _uses[input.Id]++));
    }

    /// <param name="graph">The graph.</param>
    /// <param name="address">Writes a guest address.</param>
    /// <param name="showStates">Whether to show what each exit saves.</param>
    public static string Print(Graph graph, Func<uint, string> address, bool showStates)
    {
        var printer = new Printer(graph, address, showStates);
        graph.Blocks.ForEach(printer.Write);
        return printer._text.ToString();
    }

    private static string Number(long value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Real(long bits) =>
        BitConverter.Int64BitsToDouble(bits).ToString("0.0###############", CultureInfo.InvariantCulture);

    private static string Word<T>(T name)
        where T : Enum => name.ToString().ToLowerInvariant();

    private static string? Symbol(Op op) => op switch
    {
        Op.Add => "+",
        Op.Sub => "-",
        Op.Mul => "*",
        Op.Div => "/",
        Op.Rem => "%",
        Op.And => "&",
        Op.Or => "|",
        Op.Xor => "^",
        Op.Shl => "<<",
        Op.Shr => ">>",
        Op.Equal => "==",
        Op.Less => "<",
        _ => null,
    };

    private static bool IsBare(Block block) =>
        block is { Terminator: Terminator.Jump, Statements.Count: 0, Predecessors: [{ Successors.Count: > 1 }] };

    private void Write(Block block)
    {
        if (IsBare(block))
        {
            return;
        }

        _block = block;
        string parameters = string.Join(", ", block.Phis.FindAll(_liveness.IsLive).ConvertAll(Name));
        string label = parameters == "" ? $"b{block.Index}" : $"b{block.Index}({parameters})";
        _text.Append(label).Append(": ; ").Append(_address(block.Address)).Append('\n');
        foreach (Node statement in block.Statements.FindAll(_liveness.IsLive))
        {
            string text = Statement(statement);
            Line(statement.Type == IrType.Void ? text : $"{Name(statement)} = {text}");
        }

        Line(block.Terminator switch
        {
            Terminator.Jump => $"goto {Edge(block)}",
            Terminator.Branch =>
                $"if {Expression(block.Operand!)} goto {Arm(block.Successors[0])} else {Arm(block.Successors[1])}",
            Terminator.Switch => $"switch {Expression(block.Operand!)}: "
                + string.Concat(block.Cases.Select((value, i) => $"{_address(value)} {Arm(block.Successors[i])}, "))
                + $"else {Arm(block.Successors[^1])}",
            _ => Exit(block.EndState!),
        });
    }

    private void Line(string text) => _text.Append("    ").Append(text).Append('\n');

    private string Arm(Block block) => IsBare(block) ? Edge(block) : $"b{block.Index}";

    private string Edge(Block from)
    {
        Block to = from.Successors[0];
        int index = to.Predecessors.IndexOf(from);
        List<Node> phis = to.Phis.FindAll(_liveness.IsLive);
        string arguments = string.Join(", ", phis.ConvertAll(phi => Expression(phi.Inputs[index])));
        return arguments == "" ? $"b{to.Index}" : $"b{to.Index}({arguments})";
    }

    private string Statement(Node node) => node switch
    {
        Access { Op: Op.Load } load => Cell(load),
        Access store => $"{Cell(store)} = {Expression(store.B)}",
        Guard { Op: Op.Guard } guard => $"guard {Expression(guard.A)} else {Exit(guard.Exit)}",
        Guard { Op: Op.Check } check =>
            $"check {Expression(check.A)} in {Bounds(check.Allowed)}{Ceiling(check)} else {Exit(check.Exit)}",
        Guard { Op: Op.CheckUnbaked } check => $"check {Expression(check.A)} unbaked else {Exit(check.Exit)}",
        GuestCall { Service: { } service } call => $"call {service.Method.Name} for {Target(call.A)}{State(call.Exit)}",
        GuestCall call => $"call {Target(call.A)} until {_address(call.ReturnSite)}{State(call.Exit)}",
        HelperCall call => $"{call.Helper.Method.Name}({string.Join(", ", call.Inputs.Select(Expression))})",
        { Op: Op.Entry } => "entry",
        { Op: Op.Write } => $"{_graph.Variables[node.Value].Name} = {Expression(node.A)}",
        _ => _graph.Variables[node.Value].Name,
    };

    private static string Bounds(Interval allowed) => $"{Bound(allowed.Min)}..{Bound(allowed.Max)}";

    private string Ceiling(Guard check) => check.Ceiling is { } top
        ? $" below {Expression(top)} {(check.Reach < 0 ? '+' : '-')} {Number(Math.Abs(check.Reach))}"
        : "";

    private static string Bound(long value) => value is int.MinValue or int.MaxValue ? "" : Number(value);

    private string Cell(Access access) => $"{Word(access.Width)}[{Expression(access.A)}]";

    private string Target(Node pc) => pc.IsConst ? _address((uint)pc.Value) : Expression(pc);

    private string Exit(Snapshot exit) =>
        $"{((exit.Flags & RegionExit.Interpret) != 0 ? "interpret" : "leave")} {Target(exit.Pc)}{State(exit)}";

    private string State(Snapshot exit)
    {
        var parts = new List<string>();
        for (int i = 0; _showStates && i < exit.Values.Length; i++)
        {
            if (_liveness.Unsaved(exit, i) is { } value)
            {
                parts.Add($"{_graph.Variables[i].Name} = {Expression(value)}");
            }
        }

        parts.AddRange(exit.Stores.Select(Statement));
        return parts.Count == 0 ? "" : $" with {string.Join(", ", parts)}";
    }

    private string Name(Node node) =>
        _names.TryGetValue(node, out string? name) ? name : _names[node] = $"v{_names.Count}";

    private string Expression(Node node) => Expression(node, nested: false);

    private string Expression(Node node, bool nested)
    {
        if (node.IsConst)
        {
            return node.Type == IrType.F64 ? Real(node.Value) : Number(node.Value);
        }

        if (!node.IsFloating || (_written.TryGetValue(node, out Block? home) && home.Dominates(_block)))
        {
            return Name(node);
        }

        string text = node switch
        {
            { Op: Op.Add, B: { IsConst: true, Value: < 0 and > long.MinValue } } =>
                $"{Expression(node.A, nested: true)} - {Number(-node.B.Value)}",
            _ when Symbol(node.Op) is { } symbol =>
                $"{Expression(node.A, nested: true)} {symbol} {Expression(node.B, nested: true)}",
            _ => $"{Word(node.Op)}({string.Join(", ", node.Inputs.Select(Expression))})",
        };
        if (_uses[node.Id] > 1 && Array.Exists(node.Inputs, input => input is { IsFloating: true, IsConst: false }))
        {
            _written[node] = _block;
            Line($"{Name(node)} = {text}");
            return Name(node);
        }

        return nested && Symbol(node.Op) is not null ? $"({text})" : text;
    }
}

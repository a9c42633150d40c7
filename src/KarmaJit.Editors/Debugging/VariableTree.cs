using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>Which variables there are: registers, flags, the stack and labelled data, and their parts.</summary>
internal sealed class VariableTree(Debuggee debuggee)
{
    public IReadOnlyList<Variable> Data { get; } =
        [.. debuggee.Inspector.Data(debuggee.Program, debuggee.Machine).Select(Of)];

    public IEnumerable<Variable> Registers =>
    [
        .. Enumerable.Range(0, Machine.RegisterCount).Select(i => Named($"r{i}", new Slot(Storage.Register, (uint)i))),
        .. Machine.CounterRegister() < 0 ? [Named("pc", new Slot(Storage.Counter))] : Array.Empty<Variable>(),
        .. debuggee.Inspector.FlagStates is [] ? Array.Empty<Variable>() : [Named("flags", new Slot(Storage.Flags))],
    ];

    public IEnumerable<Variable> Stack =>
        debuggee.Inspector.Stack(Machine).Select(cell => Cell(Machine.Image.FormatAddress(cell), cell));

    private Machine Machine => debuggee.Machine;

    public static Variable Named(string name, Slot slot) =>
        new(name, slot) { Expression = name, Shape = slot.Storage == Storage.Flags ? Shape.Leaf : Shape.Value };

    public IEnumerable<Variable> PartsOf(Variable whole)
    {
        if (whole.Shape != Shape.Value)
        {
            return Enumerable.Range(0, whole.Slot.Count)
                .Select(i => Cell($"[{i}]", whole.Slot.Index + (uint)i) with { Notation = whole.Notation });
        }

        Variable leaf = whole with { Shape = Shape.Leaf, Expression = null };
        Slot pair = debuggee.Widen(whole.Slot);
        return
        [
            leaf with { Name = "unsigned", Notation = Notation.Unsigned },
            leaf with { Name = "signed", Notation = Notation.Signed },
            leaf with { Name = "hex", Notation = Notation.Hexadecimal },
            .. debuggee.Inspector.HasDoubles && debuggee.Has(pair)
                ? [leaf with { Name = "double", Slot = pair, Notation = Notation.Double }]
                : Array.Empty<Variable>(),
        ];
    }

    private static Variable Cell(string name, uint address) =>
        new(name, new Slot(Storage.Cell, address)) { Expression = $"[{CodeView.Reference(address)}]" };

    private static Variable Of(Datum datum)
    {
        Variable plain = Named(datum.Name, new Slot(Storage.Cell, datum.Address, datum.Cells));
        return datum.Kind switch
        {
            DatumKind.Integers when datum.Cells > 1 => plain with { Shape = Shape.Array },
            DatumKind.Double => plain with { Notation = Notation.Double },
            DatumKind.Character => plain with { Notation = Notation.Character },
            DatumKind.Text => plain with { Notation = Notation.Character, Shape = Shape.Text },
            _ => plain,
        };
    }
}

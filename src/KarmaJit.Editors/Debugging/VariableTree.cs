using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>Which variables there are: registers, flags, the stack and labelled data, and their parts.</summary>
internal sealed class VariableTree(Debuggee debuggee)
{
    public IReadOnlyList<Variable> Data { get; } =
        [.. debuggee.Inspector.Data(debuggee.Program, debuggee.Machine).Select(Of)];

    private Machine Machine => debuggee.Machine;

    public Variable Named(string name, Slot slot) => new(name, slot)
    {
        Expression = name,
        Shape = slot.Storage == Storage.Flags ? Shape.Leaf : Shape.Value,
        IsAddress = slot.Storage == Storage.Counter
            || (slot.Storage == Storage.Register && Machine.HoldsAddress((int)slot.Index)),
    };

    public IEnumerable<Variable> PartsOf(Variable whole) => whole.Shape switch
    {
        Shape.Registers => Registers(),
        Shape.Stack => Stack(),
        Shape.Data => Data,
        Shape.Value => NotationsOf(whole),
        _ => Enumerable.Range(0, whole.Slot.Count / whole.Stride).Select(i =>
            Cell($"[{i}]", whole.Slot.Index + (uint)(i * whole.Stride), whole.Stride) with
            {
                Notation = whole.Notation,
            }),
    };

    private IEnumerable<Variable> Registers()
    {
        for (uint i = 0; i < Machine.RegisterCount; i++)
        {
            yield return Named($"r{i}", new Slot(Storage.Register, i));
        }

        if (Machine.CounterRegister() < 0)
        {
            yield return Named("pc", new Slot(Storage.Counter));
        }

        if (debuggee.Inspector.FlagStates is not [] && debuggee.Frame == 0)
        {
            yield return Named("flags", new Slot(Storage.Flags));
        }
    }

    // A cell has the name by which the frame's instructions reach it.
    private IEnumerable<Variable> Stack()
    {
        HashSet<long> returns = debuggee.ReturnCells();
        int? pointer = debuggee.Inspector.StackPointer;
        return debuggee.Stack().Select((cell, i) =>
            Cell(pointer is null ? Machine.Image.FormatAddress(cell) : $"[r{pointer}+{i + 1}]", cell) with
            {
                IsAddress = returns.Contains(cell),
            });
    }

    private IEnumerable<Variable> NotationsOf(Variable whole)
    {
        Variable leaf = whole with { Shape = Shape.Leaf, Expression = null, IsAddress = false };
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

    private static Variable Cell(string name, uint address, int cells = 1) =>
        new(name, new Slot(Storage.Cell, address, cells)) { Expression = $"[{CodeView.Reference(address)}]" };

    private static Variable Of(Datum datum) => new(datum.Name, new Slot(Storage.Cell, datum.Address, datum.Cells))
    {
        Expression = datum.Cells == 1 ? $"[{datum.Name}]" : datum.Name,
        Stride = datum.CellsPerValue,
        Shape = datum.Kind == DatumKind.Text ? Shape.Text
            : datum.Cells > datum.CellsPerValue ? Shape.Array
            : Shape.Value,
        Notation = datum.Kind switch
        {
            DatumKind.Doubles => Notation.Double,
            DatumKind.Characters or DatumKind.Text => Notation.Character,
            _ => Notation.Decimal,
        },
    };
}

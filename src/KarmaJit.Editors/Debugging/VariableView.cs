using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>Shows, sets and evaluates variables for an editor.</summary>
internal sealed class VariableView(Debuggee debuggee)
{
    // The references of the scopes. Those of variables follow, and each keeps its own for the whole session.
    private const int Registers = 1;
    private const int Stack = 2;
    private const int Data = 3;

    // An editor asks for a longer list in pages, if it is told the length.
    private const int MaxUnpaged = 100;
    private const int MaxListed = 10_000;

    private const int MaxPreviewed = 8;

    private readonly VariableTree _tree = new(debuggee);
    private readonly Evaluator _evaluator = new(debuggee);
    private readonly OrderedDictionary<Variable, bool> _unfoldable = [];

    public object Scopes() => new
    {
        scopes = new[] { Scope("Registers", Registers), Scope("Stack", Stack), Scope("Data", Data) },
    };

    public object Variables(VariablesArguments request) => new
    {
        variables = Within(request.VariablesReference)
            .Where(_ => request.Filter != "named" || Paged(request.VariablesReference) is null)
            .Skip(request.Start)
            .Take(request.Count is > 0 and < MaxListed ? request.Count : MaxListed)
            .Select(variable => Describe(variable, request.Format)),
    };

    public Variable Find(VariableArguments request) => request.VariablesReference == 0
        ? Find(request.Name)
        : Within(request.VariablesReference).FirstOrDefault(variable => variable.Name == request.Name)
            ?? throw new CommandException($"there is no variable '{request.Name}' here");

    /// <summary>The variable that an expression stands for. A label of data stands for the data.</summary>
    public Variable Find(string expression)
    {
        expression = expression.Trim();
        Notation? notation = Evaluator.TakeNotation(ref expression);
        Variable found = _tree.Data.FirstOrDefault(datum => datum.Name == expression)
            ?? VariableTree.Named(expression, _evaluator.Expressions.SlotOf(expression));
        return found with { Notation = notation ?? found.Notation };
    }

    public Row Set(Variable variable, string value)
    {
        switch (variable.Shape)
        {
            case Shape.Array:
                throw new CommandException("an array is set a cell at a time");
            case Shape.Text:
                SetText(variable.Slot, value);
                break;
            default:
                _evaluator.Assign(variable.Slot, value, variable.Notation);
                break;
        }

        return Describe(variable, format: null);
    }

    public object Evaluate(string expression, ValueFormat? format)
    {
        string text = expression.Trim();
        Notation notation = Evaluator.TakeNotation(ref text) ?? Shown(Notation.Decimal, format);
        Expressions expressions = _evaluator.Expressions;
        if (Expressions.IsCondition(text))
        {
            return new { result = expressions.Condition(text)() ? "true" : "false", variablesReference = 0 };
        }

        if (notation == Notation.Double || expressions.Named(text) is not null
            || _tree.Data.Any(datum => datum.Name == text) || (text is ['[', .., ']'] && text.Count(']') == 1))
        {
            return AsResult(Describe(Find(expression), format));
        }

        ulong value = expressions.Value(text)();
        string result = Values.Show(value, expressions.Bytes, notation);
        return new { result, variablesReference = 0, memoryReference = Pointer(value) };
    }

    public static object AsResult(Row row) =>
        new { result = row.Value, row.VariablesReference, row.IndexedVariables, row.MemoryReference };

    private static Notation Shown(Notation notation, ValueFormat? format) =>
        notation == Notation.Decimal && format?.Hex == true ? Notation.Hexadecimal : notation;

    private object Scope(string name, int reference) =>
        new { name, variablesReference = reference, indexedVariables = Paged(reference), expensive = false };

    private int? Paged(int reference) => Within(reference).Count() is > MaxUnpaged and int count ? count : null;

    private IEnumerable<Variable> Within(int reference) => reference switch
    {
        Registers => _tree.Registers,
        Stack => _tree.Stack,
        Data => _tree.Data,
        > Data when reference - Data <= _unfoldable.Count => _tree.PartsOf(_unfoldable.GetAt(reference - Data - 1).Key),
        _ => throw new CommandException($"there are no variables with the reference {reference}"),
    };

    private Row Describe(Variable variable, ValueFormat? format)
    {
        Slot slot = variable.Slot;
        int reference = 0;
        if (variable.Shape != Shape.Leaf)
        {
            _unfoldable.TryAdd(variable, true, out int index);
            reference = Data + 1 + index;
        }

        string value = variable.Shape switch
        {
            Shape.Text => $"\"{JsonEncodedText.Encode(TextAt(slot), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"",
            Shape.Array => string.Join(", ", _tree.PartsOf(variable).Take(MaxPreviewed).Select(Show))
                + (slot.Count > MaxPreviewed ? ", ..." : ""),
            _ => Show(variable),
        };
        return new Row(variable.Name, value, reference, slot.Count > MaxUnpaged ? slot.Count : null)
        {
            EvaluateName = variable.Expression,
            MemoryReference = slot.Storage switch
            {
                Storage.Cell => Pointer(slot.Index),
                Storage.Register => Pointer(debuggee.Read(slot)),
                _ => null,
            },
        };

        string Show(Variable each) => _evaluator.Show(each.Slot, Shown(each.Notation, format));
    }

    private string? Pointer(ulong value) =>
        value < debuggee.Machine.Layout.Cells ? CodeView.Reference((long)value) : null;

    private string TextAt(Slot cells) => Encoding.UTF8.GetString([
        .. Enumerable.Range((int)cells.Index, cells.Count)
            .Select(cell => (byte)debuggee.Machine.Code.ValueOf((uint)cell))
            .TakeWhile(character => character != 0)]);

    private void SetText(Slot cells, string literal)
    {
        byte[] text;
        try
        {
            text = Encoding.UTF8.GetBytes(JsonSerializer.Deserialize<string>(literal) + "\0");
        }
        catch (JsonException)
        {
            throw new CommandException("a text stands in double quotes", "for example, \"Hi\\n\"");
        }

        int width = debuggee.Machine.CellBytes();
        debuggee.Write((int)cells.Index * width, text.Length <= cells.Count
            ? [.. text.SelectMany(character => BitConverter.GetBytes((uint)character).Take(width))]
            : throw new CommandException($"there is room for {cells.Count - 1} bytes"));
    }

    /// <summary>A variable as the protocol has it.</summary>
    internal sealed record Row(string Name, string Value, int VariablesReference, int? IndexedVariables)
    {
        public string? EvaluateName { get; init; }

        public string? MemoryReference { get; init; }
    }
}

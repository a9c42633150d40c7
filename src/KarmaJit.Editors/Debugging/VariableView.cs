using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>Shows, sets and evaluates variables for an editor.</summary>
internal sealed class VariableView(Debuggee debuggee, Client client)
{
    // An editor asks for a longer list in pages, if it is told the length.
    private const int MaxUnpaged = 100;
    private const int MaxListed = 10_000;

    private const int MaxPreviewed = 8;

    private readonly VariableTree _tree = new(debuggee);
    private readonly Evaluator _evaluator = new(debuggee);

    // A reference is an index here, plus 1. Each keeps its own for the whole session.
    private readonly OrderedDictionary<(Variable Variable, int Frame), bool> _unfoldable = [];

    public object Scopes(int frameId)
    {
        Select(frameId);
        return new
        {
            scopes = Array.ConvertAll([Shape.Registers, Shape.Stack, Shape.Data], shape =>
            {
                var scope = new Variable($"{shape}", default) { Shape = shape };
                int? indexedVariables = Paged(scope);
                return new { scope.Name, variablesReference = ReferenceTo(scope), indexedVariables, expensive = false };
            }),
        };
    }

    public object Variables(VariablesArguments request)
    {
        Variable whole = Enter(request.VariablesReference);
        return new
        {
            variables = _tree.PartsOf(whole)
                .Skip(request.Start)
                .Take(request.Filter == "named" && Paged(whole) is not null ? 0
                    : request.Count is > 0 and < MaxListed ? request.Count
                    : MaxListed)
                .Select(variable => Describe(variable, request.Format))
                .ToArray(),
        };
    }

    /// <summary>Finds a variable, and selects its frame.</summary>
    public Variable Find(VariableArguments request)
    {
        if (request.VariablesReference == 0)
        {
            Select(request.FrameId);
            return Find(request.Name);
        }

        return _tree.PartsOf(Enter(request.VariablesReference)).FirstOrDefault(each => each.Name == request.Name)
            ?? throw new CommandException($"there is no variable '{request.Name}' here");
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

    public object Evaluate(ExpressionArguments request)
    {
        Select(request.FrameId);
        return AsResult(Evaluate(request.Expression, request.Format));
    }

    /// <summary>Checks an expression, and gives what shows its value at any later time.</summary>
    public Func<string> Display(string expression)
    {
        // A cell that it names may well be outside memory until the guest gets there, so it is only read.
        string text = expression.Trim();
        Evaluator.TakeNotation(ref text);
        if (Expressions.IsCondition(text))
        {
            _evaluator.Expressions.Condition(text);
        }
        else
        {
            _evaluator.Expressions.Value(text.Split('@')[0]);
        }

        return () =>
        {
            try
            {
                return Evaluate(expression, format: null).Value;
            }
            catch (CommandException failure)
            {
                return $"({failure.Message})";
            }
        };
    }

    public static object AsResult(Row row) =>
        new { result = row.Value, row.VariablesReference, row.IndexedVariables, row.MemoryReference };

    private static Notation Shown(Notation notation, ValueFormat? format) =>
        notation == Notation.Decimal && format?.Hex == true ? Notation.Hexadecimal : notation;

    // Frames are numbered from 1.
    private void Select(int frameId) => debuggee.Select(Math.Max(frameId - 1, 0));

    private int ReferenceTo(Variable variable)
    {
        _unfoldable.TryAdd((variable, debuggee.Frame), true, out int index);
        return index + 1;
    }

    private Variable Enter(int reference)
    {
        (Variable variable, int frame) = reference > 0 && reference <= _unfoldable.Count
            ? _unfoldable.GetAt(reference - 1).Key
            : throw new CommandException($"there are no variables with the reference {reference}");
        debuggee.Select(frame);
        return variable;
    }

    private int? Paged(Variable whole) =>
        client.SupportsVariablePaging && _tree.PartsOf(whole).Count() is > MaxUnpaged and int count ? count : null;

    /// <summary>The variable that an expression names: a register, or what is at an address.</summary>
    private Variable Find(string expression)
    {
        expression = expression.Trim();
        Notation? notation = Evaluator.TakeNotation(ref expression);
        Variable found = expression is ['[', .. var inner, ']'] && DatumAt(inner.Trim()) is { Shape: Shape.Value } typed
            ? typed
            : DatumAt(expression) ?? _tree.Named(expression, _evaluator.Expressions.SlotOf(expression));
        return found with { Notation = notation ?? found.Notation };
    }

    private Variable? DatumAt(string label) => _tree.Data.FirstOrDefault(datum => datum.Name == label);

    private Row Evaluate(string expression, ValueFormat? format)
    {
        string text = expression.Trim();
        Notation? asked = Evaluator.TakeNotation(ref text);
        Notation notation = asked ?? Shown(Notation.Decimal, format);
        Expressions expressions = _evaluator.Expressions;
        if (Expressions.IsCondition(text))
        {
            return new Row(text, expressions.Condition(text)() ? "true" : "false");
        }

        if (text.Split('@') is [var first, [not '\'', ..] count])
        {
            return Describe(ArrayAt(first, count, notation), format);
        }

        // A label is an address, and what lies there is shown after it.
        if (DatumAt(text) is { } datum && asked is null)
        {
            Row row = Describe(datum, format);
            return row with { Value = $"{debuggee.Machine.Image.FormatAddress(datum.Slot.Index)} → {row.Value}" };
        }

        if (notation == Notation.Double || expressions.Named(text) is not null
            || (text is ['[', .., ']'] && text.Count(']') == 1))
        {
            return Describe(Find(expression), format);
        }

        ulong value = expressions.Value(text)();
        string shown = notation == Notation.Decimal && expressions.IsAddress(text)
            ? debuggee.Machine.Image.FormatAddress((uint)value)
            : Values.Show(value, expressions.Bytes, notation);
        return new Row(text, shown) { MemoryReference = Pointer(value) };
    }

    private Variable ArrayAt(string address, string count, Notation notation)
    {
        var first = new Slot(Storage.Cell, _evaluator.Expressions.Cell(address));
        int stride = notation == Notation.Double ? debuggee.Widen(first).Count : 1;
        ulong cells = _evaluator.Expressions.Value(count)() * (ulong)stride;
        Slot all = first with { Count = (int)cells };
        return cells > 0 && cells <= debuggee.Machine.Layout.Cells - first.Index
            ? new Variable(address, all, notation) { Shape = Shape.Array, Stride = stride }
            : throw new CommandException("an array has at least one element, and lies inside memory");
    }

    private Row Describe(Variable variable, ValueFormat? format)
    {
        Slot slot = variable.Slot;
        string value = variable.Shape switch
        {
            Shape.Text => $"\"{JsonEncodedText.Encode(TextAt(slot), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"",
            Shape.Array => string.Join(", ", _tree.PartsOf(variable).Take(MaxPreviewed).Select(Show))
                + (slot.Count / variable.Stride > MaxPreviewed ? ", ..." : ""),
            _ when !variable.IsAddress || variable.Notation != Notation.Decimal => Show(variable),
            _ when slot.Storage == Storage.Cell => new MachineView(debuggee).ReturnTo((uint)debuggee.Read(slot)),
            _ => debuggee.Machine.Image.FormatAddress((uint)debuggee.Read(slot)),
        };
        return new Row(variable.Name, value)
        {
            VariablesReference = variable.Shape == Shape.Leaf ? 0 : ReferenceTo(variable),
            IndexedVariables = slot.Count > MaxUnpaged ? Paged(variable) : null,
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
        client.SupportsMemoryReferences && value < debuggee.Machine.Layout.Cells
            ? CodeView.Reference((long)value)
            : null;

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
    internal sealed record Row(string Name, string Value)
    {
        public int VariablesReference { get; init; }

        public int? IndexedVariables { get; init; }

        public string? EvaluateName { get; init; }

        public string? MemoryReference { get; init; }
    }
}

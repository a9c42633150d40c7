using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>
/// Gives expressions their values. A name may be defined in terms of others in any order, and in a chain of any length.
/// </summary>
internal sealed class Evaluator(SymbolTable symbols, DiagnosticBag diagnostics)
{
    // The calculations that wait for each other, and the names that all but the first of them define.
    private readonly Stack<Calculation> _calculations = new();
    private readonly Stack<Equate> _defining = new();

    // The labels that the first has named.
    private readonly List<Label> _labels = [];

    /// <summary>Finds the value of an operand, which has to fit its field. False means an error.</summary>
    public bool TryEvaluate(Operand operand, out ulong bits)
    {
        bits = 0;
        if (!TryCalculate(operand, out Number value))
        {
            return false;
        }

        operand.Base = _labels.Count == 1 ? _labels[0] : null;
        if (!operand.Field.Holds(value.IsNegative, value.Magnitude))
        {
            diagnostics.Error(
                operand.Text,
                $"{operand.Text.Quoted} is {value}, which is out of range: {operand.Field.Range}",
                operand.Field.Help);
            return false;
        }

        bits = value.Bits;
        return true;
    }

    /// <summary>Finds the value of a name, unless some use of it has.</summary>
    public void Settle(Equate equate)
    {
        if (equate.State == Equate.Progress.Waiting)
        {
            Operand value = equate.Operand;
            TryCalculate(new Operand(equate.Definition, value.Field, value.Section, value.Offset), out _);
        }
    }

    private static Number AddressIn(Section section, int offset, Token name) => section.IsPlaced
        ? new Number(section.Start + (uint)offset)
        : throw new SyntaxException(
            name,
            $"the address of {name.Quoted} is not known here",
            section is Reservation ? $"the size of a '{Syntax.Space}' cannot depend on what lies after it" : null);

    private bool TryCalculate(Operand operand, out Number value)
    {
        var calculation = new Calculation(operand);
        _calculations.Push(calculation);
        bool isKnown = false;
        try
        {
            isKnown = TryFinish();
        }
        catch (SyntaxException error)
        {
            diagnostics.Error(error.At, error.Message, error.Help);
        }

        _calculations.Clear();
        while (_defining.TryPop(out Equate? unfinished))
        {
            unfinished.State = Equate.Progress.Failed;
        }

        value = calculation.Value;
        return isKnown;
    }

    /// <returns>False on meeting a name whose own error has been reported.</returns>
    private bool TryFinish()
    {
        _labels.Clear();
        while (true)
        {
            Calculation calculation = _calculations.Peek();
            if (calculation.Advance() is { IsEmpty: false } name)
            {
                if (!TryLookUp(name, calculation))
                {
                    return false;
                }

                continue;
            }

            CheckDistance(calculation.Operand);
            if (!_defining.TryPop(out Equate? equate))
            {
                return true;
            }

            equate.Value = _calculations.Pop().Value;
            equate.State = Equate.Progress.Known;
            _calculations.Peek().Supply(equate.Value);
        }
    }

    private bool TryLookUp(Token name, Calculation calculation)
    {
        Operand operand = calculation.Operand;
        switch (symbols.Find(name))
        {
            case Label label:
                calculation.Supply(AddressIn(label.Section!, label.Offset, name));
                if (_defining.Count == 0)
                {
                    _labels.Add(label);
                }

                break;
            case Equate { State: Equate.Progress.Known } equate:
                calculation.Supply(equate.Value);
                break;
            case Equate { State: Equate.Progress.Waiting } equate:
                equate.State = Equate.Progress.Begun;
                _defining.Push(equate);
                _calculations.Push(new Calculation(equate.Operand));
                break;
            case Equate { State: Equate.Progress.Begun } equate:
                string through = _defining.Peek() == equate ? "" : $", through {_defining.Peek().Definition.Quoted}";
                throw new SyntaxException(name, $"{name.Quoted} is defined in terms of itself{through}");
            case Equate:
                return false;
            case null when name.Span is [Syntax.Here]:
                calculation.Supply(AddressIn(operand.Section, operand.Offset, name));
                break;
            default:
                calculation.Supply(operand.Field != Field.Address && Syntax.SystemCallNamed(name.Text) is { } call
                    ? new Number((ulong)call.Code)
                    : throw symbols.Undefined(name, operand.Field));
                break;
        }

        return true;
    }

    // A label after an array names the next statement, and if that is an instruction it lies far from the array.
    private void CheckDistance(Operand operand)
    {
        Token first = Lexemes.First(operand.Text, out Token rest);
        if (Lexemes.First(rest, out rest).Span is ['-']
            && symbols.Find(first) is Label { Extent: null } end
            && symbols.Find(rest.Trim()) is Label { Extent: not null, Section: Segment } start
            && end.Section != start.Section && end.Address < start.Address)
        {
            diagnostics.Warning(
                operand.Text,
                $"{first.Quoted} lies in the code, before {start.Definition.Quoted}",
                $"for an array's length, write '{Syntax.Equate} length . - {start.Name}' right after the array");
        }
    }
}

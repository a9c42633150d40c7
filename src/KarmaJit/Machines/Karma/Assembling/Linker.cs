using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Reads operands: a number at once, and anything else when all the names are known.</summary>
internal sealed class Linker(SymbolTable symbols, SourceDialect dialect, DiagnosticBag diagnostics)
{
    private HashSet<int>? _hostCalls;

    /// <summary>Those that had to wait, in the order of their lines.</summary>
    public List<Operand> Operands { get; } = [];

    // Most programs have only numbers and names, and start sooner without it.
    private Evaluator Evaluator => field ??= new Evaluator(symbols, diagnostics);

    /// <summary>The bits that an operand has in a segment's next word; zero until they are known.</summary>
    public uint Read(Token text, Field field, Segment segment)
    {
        if (!TryReadNumber(text, field, segment, out uint bits))
        {
            Defer(text, field, segment);
        }

        return bits;
    }

    /// <summary>The same, if the operand is a plain number.</summary>
    public bool TryReadNumber(Token text, Field field, Segment segment, out uint bits)
    {
        Integers.Outcome outcome = Integers.Parse(text.Span, out bool isNegative, out ulong magnitude);
        if (outcome is not (Integers.Outcome.Sound or Integers.Outcome.TooLarge))
        {
            bits = 0;
            return false;
        }

        bits = (uint)(isNegative ? 0 - magnitude : magnitude) & field.Mask;
        if (outcome == Integers.Outcome.TooLarge || !field.Holds(isNegative, magnitude))
        {
            diagnostics.Error(text, $"{text.Quoted} is out of range: {field.Range}", field.Help);
        }
        else if (field == Field.HostCall || (field == Field.SystemCall && !Syntax.IsListed((Syscall)bits)))
        {
            // Whether a host serves it depends on the declarations above, which may have names in them.
            Defer(text, field, segment);
        }

        return true;
    }

    public void Defer(Token text, Field field, Segment segment) =>
        Operands.Add(new Operand(text, field, segment, segment.Count));

    /// <summary>The value of an operand, or zero after an error.</summary>
    public uint ValueOf(Operand operand) => TryEvaluate(operand, out ulong bits) ? (uint)bits : 0;

    /// <summary>Fills in all that has waited. The sections have their places by now.</summary>
    public void Finish()
    {
        foreach (Operand operand in Operands)
        {
            if (TryEvaluate(operand, out ulong bits))
            {
                Fill(operand, bits);
            }
        }

        foreach (Equate equate in symbols.Equates)
        {
            Evaluator.Settle(equate);
        }
    }

    private bool TryEvaluate(Operand operand, out ulong bits)
    {
        Symbol? symbol = symbols.Find(operand.Text);
        if (symbol is Label { Section.IsPlaced: true } label && operand.Field.Holds(isNegative: false, label.Address))
        {
            operand.Base = label;
            bits = label.Address;
            return true;
        }

        if (symbol is null && operand.Field == Field.SystemCall
            && Syntax.SystemCallNamed(operand.Text.Text) is { } call)
        {
            bits = (ulong)call.Code;
            return true;
        }

        return Evaluator.TryEvaluate(operand, out bits);
    }

    private void Fill(Operand operand, ulong bits)
    {
        Span<uint> words = ((Segment)operand.Section).Words[operand.Offset..];
        words[0] |= (uint)bits & operand.Field.Mask;
        if (operand.Field == Field.Pair)
        {
            words[1] = (uint)(bits >> 32);
        }
        else if (operand.Field == Field.HostCall)
        {
            DeclareHostCall(operand.Text, (int)bits);
        }
        else if (operand.Field == Field.SystemCall && (operand.Base is not null || !Syntax.IsListed((Syscall)bits)))
        {
            CheckSystemCall(operand, (int)bits);
        }
        else if (operand.Base is { } label && dialect.Dialect.Decode(words[0]).Opcode == Opcode.Calli)
        {
            label.IsCalled = true;
        }
    }

    private void DeclareHostCall(Token text, int code)
    {
        if (Syntax.IsListed((Syscall)code))
        {
            diagnostics.Error(text, $"system call {code} is Karma's own", "choose any code but 0 and 100 to 105");
        }

        (_hostCalls ??= []).Add(code);
    }

    private void CheckSystemCall(Operand operand, int code)
    {
        bool exists = Syntax.IsListed((Syscall)code) || _hostCalls?.Contains(code) == true;
        Diagnostic? doubt = operand.Base is { Definition: var label }
            ? DiagnosticBag.At(
                operand.Text,
                $"{label.Quoted} is a label, so this is system call {code}",
                $"the label is at {label.File.Path}:{label.Line}; write the call's code, or its name in capitals")
            : exists ? null
            : DiagnosticBag.At(
                operand.Text,
                FormattableString.Invariant($"there is no system call {code}"),
                $"the codes are 0, and 100 to 105; if a host serves it, write '.syscall {operand.Text}' above");
        if (doubt is not null)
        {
            diagnostics.Add(doubt with { IsWarning = exists || dialect.Dialect.HasFrames });
        }
    }
}

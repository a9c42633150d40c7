using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla.Assembling;

// Instructions, and the labels and functions that they name.
internal sealed partial class Assembler
{
    private void ReadInstruction(Token mnemonic, List<Token> operands)
    {
        if (Array.Find(Syntax.Instructions, row => Syntax.Is(mnemonic, row.Name)) is not { } info)
        {
            _diagnostics.Error(mnemonic, $"unknown instruction {mnemonic.Quoted}", HelpForUnknown(mnemonic, operands));
        }
        else if (_open is null)
        {
            _diagnostics.Error(
                mnemonic,
                "an instruction must be inside a function",
                "a function starts with '<name:' and ends with '>'");
        }
        else if (HasOperands(mnemonic, operands, info.Operands.Length, OperandReader.UsageOf(info)))
        {
            ReadOperands(_open, info, mnemonic, operands);
        }
    }

    private static string? HelpForUnknown(Token mnemonic, List<Token> operands) =>
        mnemonic.Span is ['#', ..] or ['/', '/', ..] ? "a comment starts with ';'"
        : operands is [{ Span: [':', ..] }, ..] ? "a label has no blank before its ':'"
        : HelpForForeign(mnemonic.Text.ToLowerInvariant())
            ?? Spelling.Suggest(mnemonic.Text, [.. Syntax.Instructions.Select(row => row.Name), .. Syntax.Directives])
            ?? (operands.Count == 0 ? "a label ends with ':'" : null);

    // What people bring from other machines, where the nearest spelling is another instruction: 'ble' is not 'blt'.
    private static string? HelpForForeign(string name) => name switch
    {
        "bge" or "ble" => $"write '{name[..2]}te'",
        "shl" or "sll" or "slli" => "write 'lsh'",
        "shr" or "sar" or "sra" or "srl" => "write 'rsh', which keeps the sign",
        "li" or "mv" or "move" => "write 'mov'",
        "lw" or "ld" => "write 'ldw'",
        "sw" or "sd" => "write 'stw'",
        "jal" => "write 'call'",
        "halt" or "hlt" => "write 'exit'",
        "mod" or "rem" => "there is no remainder: divide, multiply and subtract",
        "cmp" or "jz" or "jnz" or "je" or "jne" or "jl" or "jle" or "jg" or "jge" =>
            "a branch compares two registers itself, as in 'beq r1 r2 done'",
        _ => null,
    };

    private void ReadOperands(FunctionSource function, InstructionInfo info, Token mnemonic, List<Token> operands)
    {
        var instruction = new Instruction(info.Opcode);
        for (int i = 0; i < operands.Count; i++)
        {
            // A name is always the last operand.
            if (info.Operands[i] is Operand.Label or Operand.Function)
            {
                function.References.Add(new Reference(function.Body.Count, instruction, operands[i]));
            }
            else
            {
                instruction = _operands.Read(instruction, info.Operands[i], operands[i]);
            }
        }

        for (int words = info.Opcode == Opcode.Call ? Syntax.CallLength : 1; words > 0; words--)
        {
            Emit(function, Encoder.Encode(instruction, start: 0), mnemonic);
        }
    }

    private void Emit(FunctionSource function, ulong word, Token source)
    {
        MapNextAddress(source);
        function.Body.Add(word);
    }

    private ulong[] Resolve(FunctionSource function)
    {
        ulong[] body = [.. function.Body];
        foreach ((int index, Instruction instruction, Token name) in function.References)
        {
            ulong[] words = instruction.Opcode switch
            {
                Opcode.Call => Encoder.EncodeCall(function.Number, index, FindFunction(name)),
                Opcode.Pcall => [Encoder.Encode(instruction with { Function = FindFunction(name) }, start: 0)],
                _ => [Encoder.Encode(instruction with { Target = function.Labels.Find(name, HelpForLabel) }, start: 0)],
            };
            words.CopyTo(body, index);
        }

        return body;
    }

    private uint FindFunction(Token name) =>
        _functionNames.Find(
            name, text => OwnerOf(text) is null ? null : "that is a label; a function starts with '<name:'");

    private string? HelpForLabel(string name) =>
        OwnerOf(name) is { } owner ? $"that label is in {owner.Name.Quoted}, and a jump cannot leave its function"
        : _functionNames.Contains(name) ? "that is a function, which only 'call' and 'pcall' can enter"
        : null;

    private FunctionSource? OwnerOf(string label) => _functions.Find(function => function.Labels.Contains(label));
}

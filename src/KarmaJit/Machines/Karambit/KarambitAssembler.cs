using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karambit;

/// <summary>
/// Assembles Karambit source. The first pass lays out the bytes, and the second puts in the labels' addresses.
/// </summary>
internal sealed class KarambitAssembler(SourceFile file)
{
    public const char Comment = ';';
    public const string EntryLabel = "start";
    public const string SecondEntryLabel = "_start";

    private static readonly string[] Directives = [".org", ".byte", ".word", ".string", ".asciiz"];
    private static readonly string?[] NameOfOpcode = ListNames();

    private readonly ByteAssembly _assembly = CodeWriter.Begin(file);

    // The entry where no label names one: the first .org, or 0x0200 if an instruction comes before any.
    private uint? _firstPlace;

    public LoadedProgram Assemble(Guest guest)
    {
        LineScanner.ReadLines(file, Comment, _assembly.Diagnostics, ReadLine);
        uint entry = _assembly.AddressOf(EntryLabel)
            ?? _assembly.AddressOf(SecondEntryLabel) ?? _firstPlace ?? KarambitImage.DefaultOrigin;
        if (entry == KarambitImage.MemoryBytes)
        {
            _assembly.Diagnostics.Add(
                new Diagnostic(file.Path, "the label at which the program starts lies past the end of memory"));
        }

        return _assembly.Finish(guest, entry);
    }

    private static string?[] ListNames()
    {
        string?[] names = new string?[byte.MaxValue + 1];
        for (int code = 0; code < names.Length; code++)
        {
            names[code] = (Opcode)code == Opcode.OriginalHlt ? null : InstructionSet.Describe((Opcode)code).Name;
        }

        return names;
    }

    private static int TakeRegister(LineScanner line, string help) =>
        line.Next.Span is ['R' or 'r', >= '0' and <= '3']
            ? line.Take().Span[1] - '0'
            : throw line.Expected("a register from R0 to R3", help);

    private static int TakeValue(LineScanner line, string what, int max) => line.TryTakeName() is { } name
        ? throw new SyntaxException(
            name, $"expected {what}, not {name.Quoted}", "a label can only be the address of JMP, JZ, JNZ, LDM or STM")
        : line.TakeNumber(what, 0, max);

    private static void SkipCommas(LineScanner line)
    {
        while (line.TryTake(","))
        {
        }
    }

    private void ReadLine(LineScanner line)
    {
        _assembly.DefineLabels(line);
        if (line.Next.Span is ".")
        {
            ReadDirective(line);
        }
        else if (!line.AtEnd)
        {
            ReadInstruction(line);
        }
    }

    private void ReadDirective(LineScanner line)
    {
        Token directive = line.Take().Through(line.Take());
        switch (directive.Text.ToLowerInvariant())
        {
            case ".org":
                _assembly.Here = (uint)TakeValue(line, "an address", ushort.MaxValue);
                _firstPlace ??= _assembly.Here;
                break;
            case ".byte":
                _assembly.Emit(directive, [(byte)TakeValue(line, "a byte", byte.MaxValue)]);
                break;
            case ".word":
                int word = TakeValue(line, "a word", ushort.MaxValue);
                _assembly.Emit(directive, [(byte)word, (byte)(word >> 8)]);
                break;
            case ".string" or ".asciiz":
                _assembly.Emit(directive, StringSyntax.Read(line));
                break;
            default:
                throw new SyntaxException(
                    directive,
                    $"unknown directive {directive.Quoted}",
                    Spelling.Suggest(directive.Text, Directives)
                        ?? "the directives are " + string.Join(", ", Directives));
        }

        SkipCommas(line);
        line.ExpectEnd($"{directive.Quoted} takes one value");
    }

    private void ReadInstruction(LineScanner line)
    {
        Token mnemonic = line.Take();
        int code = Array.IndexOf(NameOfOpcode, mnemonic.Text.ToUpperInvariant());
        if (code < 0)
        {
            throw new SyntaxException(mnemonic, $"unknown instruction {mnemonic.Quoted}", HelpFor(mnemonic));
        }

        _firstPlace ??= KarambitImage.DefaultOrigin;
        InstructionInfo info = InstructionSet.Describe((Opcode)code);
        string help = $"write it as in '{new Instruction((uint)code | 0x00_02_01_00).ToString("label")}'";
        int[] operands = new int[2];
        for (int i = 0; i < info.Registers; i++)
        {
            operands[i] = TakeRegister(line, help);
            SkipCommas(line);
        }

        Token? label = info.Operand == Operand.Address ? line.TryTakeName() : null;
        if (info.Operand != Operand.None && label is null)
        {
            operands[info.Registers] = info.Operand == Operand.Byte
                ? TakeValue(line, "a byte", byte.MaxValue)
                : TakeValue(line, "an address", ushort.MaxValue);
        }

        SkipCommas(line);
        line.ExpectEnd(
            line.Next.Span is "+" or "-" ? "there are no expressions: an operand is one number or one label" : help);
        _assembly.Emit(mnemonic, (Opcode)code, operands[0], operands[1]);
        if (label is not null)
        {
            _assembly.EndWithAddressOf(label.Value);
        }
    }

    // What people bring from other machines comes first: the nearest spelling to JL is JZ.
    private static Hint? HelpFor(Token mnemonic) => mnemonic.Text.ToUpperInvariant() switch
    {
        "JE" or "JEQ" or "BEQ" => Hint.Write(mnemonic, "JZ"),
        "JNE" or "BNE" => Hint.Write(mnemonic, "JNZ"),
        "J" or "B" or "GOTO" => Hint.Write(mnemonic, "JMP"),
        "LI" or "LC" => Hint.Write(mnemonic, "LDI"),
        "LOAD" or "LD" or "LW" or "LB" => Hint.Write(mnemonic, "LDM"),
        "STORE" or "ST" or "SW" or "SB" => Hint.Write(mnemonic, "STM"),
        "SYSCALL" or "ECALL" or "INT" => Hint.Write(mnemonic, "SYS"),
        "INC" or "DEC" => "add or subtract 1 with ADDI or SUBI",
        "AND" or "ANDI" or "MUL" or "DIV" => "the only arithmetic is ADD, ADDI, SUB and SUBI",
        "CALL" or "JAL" or "RET" or "PUSH" or "POP" => "there is no stack, and there are no calls",
        "JL" or "JLE" or "JG" or "JGE" or "JA" or "JAE" or "JB" or "JBE" or "JC" or "JNC" or "JS" or "JNS" =>
            "a comparison tells only whether two values are equal: the conditional jumps are JZ and JNZ",
        _ => Hint.Respell(mnemonic, NameOfOpcode.OfType<string>()),
    };
}

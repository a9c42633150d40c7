using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karambit.Basic;

/// <summary>
/// Compiles BASIC straight to an image, a template for each statement, so that messages and traces speak of BASIC
/// lines.
/// </summary>
internal sealed class BasicCompiler
{
    public const char Comment = '#';

    private static readonly string[] Keywords =
        ["LET", "PRINT", "PRINTC", "IF", "GOTO", "KEY", "CLS", "PLOT", "RENDER", "SLEEP", "END", "REM"];

    private readonly SourceFile _file;
    private readonly ByteAssembly _assembly;
    private readonly StringPool _strings;

    // The keyword of the statement being compiled, which its instructions are ascribed to.
    private Token _source;

    public BasicCompiler(SourceFile file)
    {
        _file = file.Lines.Length == 0 ? file with { Lines = [""] } : file;
        _assembly = CodeWriter.Begin(_file);
        _strings = new StringPool(_assembly);
    }

    public LoadedProgram Compile(Guest guest)
    {
        _source = _file.Line(1);
        LineScanner.ReadLines(_file, Comment, _assembly.Diagnostics, CompileLine);
        Emit(Opcode.Hlt);
        _strings.Emit();
        return _assembly.Finish(guest, KarambitImage.DefaultOrigin);
    }

    private void CompileLine(LineScanner line)
    {
        // "REM: text" is a comment, not a label.
        Token first = line.Next;
        if (line.TryTake("REM"))
        {
            if (line.TryTake(":") && IsStatement(line))
            {
                _assembly.Diagnostics.Warning(
                    first,
                    $"{first.Quoted} starts a comment, so the statement after it never runs",
                    "if a label is meant, give it another name; if a comment, drop the colon");
            }

            return;
        }

        _assembly.DefineLabels(line);
        if (line.AtEnd)
        {
            return;
        }

        // Each condition that fails skips the rest of the line.
        var skips = new List<Skip>();
        while (TryCompileCondition(line) is { } jumpIfTrue)
        {
            if (line.TryTake("GOTO"))
            {
                CompileJump(line, jumpIfTrue);
                Finish(line, skips);
                return;
            }

            Emit(jumpIfTrue == Opcode.Jz ? Opcode.Jnz : Opcode.Jz);
            skips.Add(new Skip(_assembly.Here - sizeof(ushort)));
        }

        CompileStatement(line);
        Finish(line, skips);
    }

    private bool IsStatement(LineScanner line)
    {
        if (line.Next.Text.ToUpperInvariant() is var keyword && (keyword == "REM" || !Keywords.Contains(keyword)))
        {
            return false;
        }

        try
        {
            new BasicCompiler(_file).CompileLine(line);
            return true;
        }
        catch (SyntaxException)
        {
            return false;
        }
    }

    private void Finish(LineScanner line, List<Skip> skips)
    {
        line.ExpectEnd(line.Next.Span is ":" or ";" or "REM"
            ? "put each statement on a line of its own; a comment after one starts with '#'"
            : null);
        foreach (Skip skip in skips)
        {
            _assembly.Patch(skip.Operand, (byte)_assembly.Here);
            _assembly.Patch(skip.Operand + 1, (byte)(_assembly.Here >> 8));
        }
    }

    /// <summary>
    /// Compiles <c>IF ... THEN</c> if it comes next, and returns the jump that is taken when it holds.
    /// </summary>
    private Opcode? TryCompileCondition(LineScanner line)
    {
        _source = line.Next;
        if (!line.TryTake("IF"))
        {
            return null;
        }

        CompileExpression(line, 0);
        Opcode jump = line.TryTake("<>") ? Opcode.Jnz
            : line.TryTake("=") ? Opcode.Jz
            : throw line.Expected("'=' or '<>'", "there are no other comparisons");
        Expression right = Expression.Read(line);
        if (right.Left.IsVariable)
        {
            right.Compile(_assembly, _source, 1);
            Emit(Opcode.Cmp, 0, 1);
        }
        else
        {
            Emit(Opcode.Cmpi, 0, right.Left.Value);
        }

        line.Expect("THEN");
        return jump;
    }

    private void CompileStatement(LineScanner line)
    {
        _source = line.Take();
        switch (_source.Text.ToUpperInvariant())
        {
            case "LET":
                int variable = Term.ReadVariable(line);
                line.Expect("=");
                CompileExpression(line, 0);
                Emit(Opcode.Stm, 0, variable);
                break;
            case "PRINT":
                _strings.LoadAddress(_source, line.Next.Span is "\"" ? StringSyntax.Read(line) : throw line.Expected(
                    "a string in quotes", "to print the character with a given code, use PRINTC"));
                CompileCall(line, Syscall.PrintString);
                break;
            case "KEY":
                CompileCall(line, Syscall.Key);
                Emit(Opcode.Stm, 0, Term.ReadVariable(line));
                break;
            case "PRINTC": CompileCall(line, Syscall.PutChar, arguments: 1); break;
            case "CLS": CompileCall(line, Syscall.ClearScreen); break;
            case "PLOT": CompileCall(line, Syscall.Plot, arguments: 3); break;
            case "RENDER": CompileCall(line, Syscall.Render); break;
            case "SLEEP": CompileCall(line, Syscall.Sleep, arguments: 1); break;
            case "GOTO": CompileJump(line, Opcode.Jmp); break;
            case "REM": line.SkipRest(); break;
            case "END": Emit(Opcode.Hlt); break;
            default:
                throw new SyntaxException(
                    _source,
                    _source.IsEmpty ? "expected a statement after THEN" : $"unknown statement {_source.Quoted}",
                    Advice(line));
        }
    }

    private string Advice(LineScanner line) => _source.Span switch
    {
        [>= '0' and <= '9', ..] => "there are no line numbers: write a label, as in 'again:'",
        _ when line.Next.Span is "=" => "an assignment starts with LET",
        _ => Spelling.Suggest(_source.Text, Keywords) ?? "the statements are " + string.Join(", ", Keywords),
    };

    private void CompileCall(LineScanner line, Syscall call, int arguments = 0)
    {
        for (int register = 0; register < arguments; register++)
        {
            if (register > 0)
            {
                line.Expect(",", $"{_source.Quoted} takes {arguments} values");
            }

            CompileExpression(line, register);
        }

        Emit(Opcode.Sys, (int)call);
    }

    private void CompileJump(LineScanner line, Opcode jump)
    {
        Token label = line.TryTakeName() ?? throw line.Expected("a label");
        Emit(jump);
        _assembly.EndWithAddressOf(label);
    }

    private void CompileExpression(LineScanner line, int register) =>
        Expression.Read(line).Compile(_assembly, _source, register);

    private void Emit(Opcode opcode, int first = 0, int second = 0) => _assembly.Emit(_source, opcode, first, second);

    /// <summary>The address operand of a jump to the end of the line.</summary>
    private sealed record Skip(uint Operand);
}
